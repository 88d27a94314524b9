"""Released names keep their paths and signatures, and an editor can see and explain each one."""

import inspect
import json
import re
from importlib import import_module
from inspect import Parameter

import jedi
import pytest
from course_files import ROOT

import sdofkit as sk

# Frozen: "module:name" with its parameters; "*:" marks a keyword-only one. Only ever added to.
RELEASED = json.loads((ROOT / "tests/released_names.json").read_text(encoding="utf-8"))


def found(path):
    module, _, names = path.partition(":")
    value = import_module(module)
    for name in filter(None, names.split(".")):
        is_field = name in getattr(value, "__dataclass_fields__", ())
        value = getattr(value, name, None) if is_field else getattr(value, name)
    return value


def assert_still_accepts(function, released):
    now = inspect.signature(function).parameters
    names = []
    for place, entry in enumerate(filter(None, re.split(r", (?=[*:]*[a-zA-Z_])", released))):
        stars, name, default = re.fullmatch(r"([*:]*)(\w+)(?:=(.*))?", entry).groups()
        names.append(name)
        if stars in ("*", "**"):
            assert now[name].kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
        elif not stars:
            assert list(now)[place] == name and now[name].kind == Parameter.POSITIONAL_OR_KEYWORD
        assert default is None or repr(now[name].default) == default, name
    assert all(now[name].default is not Parameter.empty for name in now.keys() - names)


def test_every_released_name_keeps_its_path_and_signature():
    for path, signature in RELEASED.items():
        value = found(path)
        if signature is not None:
            assert_still_accepts(value, signature)


@pytest.mark.parametrize("released", ["a, b=2", "b, a", "a", "a, b=1, *:c=0"])
def test_a_changed_signature_is_noticed(released):
    assert_still_accepts(lambda a, b=1, extra=0: None, "a, b=1")
    with pytest.raises((AssertionError, KeyError)):
        assert_still_accepts(lambda a, b: None, released)


def test_a_former_path_gives_the_very_same_object():
    assert found("sdofkit.numeric.stepping:newmark") is sk.newmark
    assert found("sdofkit.model.loads:step") is sk.loads.step


def script(source):
    return jedi.Script(f"import sdofkit as sk\n{source}", project=jedi.Project(ROOT))


def test_an_editor_completes_every_public_name():
    assert set(sk.__all__) <= {x.name for x in script("sk.").complete()}
    assert set(sk.loads.__all__) <= {x.name for x in script("sk.loads.").complete()}
    assert {"omega_n", "zeta"} <= {x.name for x in script("sk.symbols.").complete()}
    assert "peak" in {x.name for x in script("sk.solve(system).").complete()}


def test_an_editor_names_the_parameters_of_a_call():
    (signature,) = script("sk.solve(").get_signatures()
    assert [x.name for x in signature.params] == list(inspect.signature(sk.solve).parameters)


def test_no_two_modules_have_the_same_name_or_its_plural():
    stems = [x.stem.rstrip("s") for x in ROOT.glob("sdofkit/**/[!_]*.py")]
    assert len(stems) == len(set(stems))
