"""Puts the name of a Pyomo component on an error, whether the translation or the solver finds it."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any, TypeVar

from .._errors import ModelError

Item = TypeVar("Item")

_PLACE: re.Pattern[str] = re.compile(r"((?:\w+|\.|…|\[\d+\]|\[\"(?:[^\"\\]|\\.)*\"\])+): (.*)", re.DOTALL)
_STEP: re.Pattern[str] = re.compile(r"\[(\d+)\]|(\w+)")


def describe(component: Any) -> str:
    """Such as `Constraint 'unit[2].limit'`. A kernel model's types begin with I."""
    return f"{re.sub('^I(?=[A-Z])', '', component.ctype.__name__)} {component.name!r}"


@contextlib.contextmanager
def at(component: Any) -> Iterator[None]:
    """Pyomo raises these for a Param or fixed Var with no value, a division by 0, and the like."""
    try:
        yield
    except (ValueError, TypeError, ArithmeticError, RecursionError) as error:
        raise ModelError(f"{describe(component)}: {error}") from None


class Places:
    """Which component each object of the JSON model came from."""

    def __init__(self) -> None:
        # The object is held too, so that its id is not given to another.
        self._origins: dict[int, tuple[Any, Any]] = {}

    def note(self, item: Item, component: Any) -> Item:
        self._origins[id(item)] = (item, component)
        return item

    def origin(self, item: Any) -> Any:
        return self._origins.get(id(item), (None, None))[1]

    def locate(self, message: str, model: dict[str, Any]) -> str:
        """Replaces a leading path such as `disjunctions[2].terms[0][1]` by the innermost component on it."""
        match = _PLACE.fullmatch(message)
        if match is None:
            return message
        item: Any = model
        component = None
        for index, key in _STEP.findall(match[1]):
            try:
                item = item[int(index) if index else key]
            except (LookupError, TypeError):
                break
            if (origin := self.origin(item)) is not None:
                component = origin
        return message if component is None else f"{describe(component)}: {match[2]}"
