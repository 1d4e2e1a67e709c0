"""The solver's options under their Python names. The solver checks their values."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from ._errors import OptionError
from ._process import to_text


class Options(TypedDict, total=False):
    """What every way of solving takes. In a batch each applies to each model. None means the default."""

    device: Literal["auto", "gpu", "cpu", "exact"] | None
    adapter: str | int | None
    gap: float | None
    absolute_gap: float | None
    feasibility_tolerance: float | None
    time_limit: float | None
    node_limit: int | None
    node_memory: float | None
    threads: int | None
    start: Mapping[str, float] | None
    explain: bool | None
    duals: bool | None
    solutions: int | None
    disable: Sequence[str] | None


def _squashed(name: str) -> str:
    return name.lower().replace("_", "").replace("-", "")


def _camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.title() for word in rest)


#: What other solvers and the modelling libraries call the same options.
_ALIASES: dict[str, tuple[str, ...]] = {
    "gap": ("mipgap", "mip_rel_gap", "rel_gap", "gapRel", "ratioGap"),
    "absolute_gap": ("mipgapabs", "mip_abs_gap", "abs_gap", "gapAbs"),
    "time_limit": ("seconds", "tmlim"),
    "node_limit": ("maxNodes",),
}
_KNOWN: dict[str, str] = {
    _squashed(spelling): _camel_case(name)
    for name in Options.__annotations__
    for spelling in (name, *_ALIASES.get(name, ()))
}


def merged_options(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """The options as the solver names them. A later layer overrides an earlier one, however each spells them."""
    options: dict[str, Any] = {}
    for layer in layers:
        for name, value in layer.items():
            known = _KNOWN.get(_squashed(str(name)))
            if known is None:
                raise OptionError(f"unknown option {name!r}; the options are {', '.join(Options.__annotations__)}")
            if known.endswith("Limit") and isinstance(value, float) and value == math.inf:
                options.pop(known, None)
            elif value is not None:
                options[known] = _checked(name, value)
    return options


def _checked(name: str, value: object) -> object:
    try:
        to_text(value, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise OptionError(f"the option {name} cannot be {value!r:.100}: {error}") from None
    return value
