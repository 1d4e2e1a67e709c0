"""A solver for disjunctive optimisation.

`hullbound.pyomo` and `hullbound.pulp` connect it to those libraries. `solve` and `solve_batch` also take JSON models.
"""

from ._errors import DeviceError, HullboundError, ModelError, OptionError, SolutionError
from ._options import Options
from ._process import shutdown
from ._result import Result
from ._solve import solve, solve_batch

__version__ = "0.1.0"

__all__ = [
    "DeviceError",
    "HullboundError",
    "ModelError",
    "OptionError",
    "Options",
    "Result",
    "SolutionError",
    "shutdown",
    "solve",
    "solve_batch",
]
