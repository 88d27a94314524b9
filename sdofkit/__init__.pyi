# The one list of the public names. Editors read it, and `__init__.py` imports each on first use.

from . import loads as loads
from . import stiffness as stiffness
from . import symbols as symbols
from .coursework.worksheet import Worksheet as Worksheet
from .display.explorer.ready_made import explore as explore
from .display.explorer.sliders import Slider as Slider
from .display.explorer.widget import Explorer as Explorer
from .display.figures import figure as figure
from .display.schematic import Schematic as Schematic
from .model.oscillator import Oscillator as Oscillator
from .model.pint_registry import units as units
from .model.record import Record as Record
from .numeric.central_difference import central_difference as central_difference
from .numeric.coulomb_decay import coulomb_decay as coulomb_decay
from .numeric.damping_from_decrement import damping_from_decrement as damping_from_decrement
from .numeric.ductility_spectrum import ductility_spectrum as ductility_spectrum
from .numeric.engine.marching import StabilityWarning as StabilityWarning
from .numeric.engine.peak_search import Peak as Peak
from .numeric.equivalent_damping import equivalent_damping as equivalent_damping
from .numeric.fit_decay import PoorFitWarning as PoorFitWarning
from .numeric.fit_decay import fit_decay as fit_decay
from .numeric.half_power import half_power as half_power
from .numeric.log_decrement import log_decrement as log_decrement
from .numeric.newmark import newmark as newmark
from .numeric.recurrence import recurrence as recurrence
from .numeric.response_spectrum import response_spectrum as response_spectrum
from .numeric.shock_spectrum import shock_spectrum as shock_spectrum
from .numeric.solve import Response as Response
from .numeric.solve import solve as solve
from .numeric.steady_response import steady_response as steady_response
from .numeric.steady_state import steady_state as steady_state
from .numeric.time_grid import time_grid as time_grid
from .records.reader import el_centro as el_centro
from .records.reader import read_record as read_record
from .symbolic.derivation import Derivation as Derivation
from .symbolic.derivation import derive as derive
from .symbolic.energies import equation_of_motion as equation_of_motion
from .symbolic.typeset import show as show

__version__: str
