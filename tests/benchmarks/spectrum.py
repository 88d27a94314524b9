import eqsig.sdof
import gmspy
import numpy as np

import sdofkit as sk
from benchmarks.measuring import agree, race, row

PERIODS, DT = np.geomspace(0.02, 10, 200), 0.005


def run():
    earthquake = sk.el_centro()
    records = {
        "El Centro at 0.005 s": np.interp(np.arange(8000) * DT, earthquake.time, earthquake.values),
        "white noise": np.random.default_rng(0).normal(size=8000),
    }
    for name, values in records.items():
        compare(name, values)


def compare(name, values):
    def ours(peaks):
        return sk.response_spectrum(sk.loads.sampled(values, DT), PERIODS, peaks=peaks).displacement

    def by_gmspy():
        return gmspy.elas_resp_spec(DT, values, PERIODS, 0.05)[:, 4]

    def by_eqsig():
        return eqsig.sdof.pseudo_response_spectra(values, DT, PERIODS, 0.05)[0]

    true, sampled, peer = race(lambda: ours("continuous"), lambda: ours("sampled"), by_gmspy)
    row(f"Spectrum, 200 by 8,000, {name}, true peaks; gmspy", true, peer, 0.5)
    row("The same, sampled peaks; gmspy", sampled, peer, 0.5)
    row("The same, true peaks; eqsig", true, race(by_eqsig, rounds=3)[0])
    for peer_name, theirs in ("gmspy", by_gmspy()), ("eqsig", by_eqsig()):
        agree(f"Spectrum and {peer_name}, {name}", ours("sampled") / theirs, theirs**0, 1e-6)
    assert (ours("continuous") >= ours("sampled")).all()
