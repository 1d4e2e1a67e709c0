"""One Pyomo model at many values of its mutable Params."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any

from pyomo.environ import Param

from .._calls import Job
from .._errors import ModelError
from .._process import to_text
from ._answer import Answer, job_for
from ._numbers import evaluate
from ._places import at
from ._translation import Translation


class Scenarios:
    """The model is translated and sent once, and a scenario is then only the numbers that it moves.

    A scenario that changes anything else, such as a quadratic term, is translated by itself.
    """

    def __init__(self, model: Any, *, warmstart: bool, load: bool) -> None:
        self._model: Any = model
        self._warmstart: bool = warmstart
        self._load: bool = load
        self._found: dict[str, Any] = {}
        self._template: Translation | None = None
        #: What the scenarios fill in. None if each is translated by itself, and so reports its own faults.
        self.base: Job | None = None
        with contextlib.suppress(ModelError):
            self._template = Translation(model, warmstart=warmstart, symbolic=True)
            reader = Answer(self._template, load=load)
            self.base = Job(to_text(self._template.json), start=self._template.start, reader=reader)

    def job(self, scenario: Any) -> Job:
        with _assigned(list(self._entries(scenario))):
            moved = self._moved()
            if moved is None or self.base is None:
                return job_for(self._model, warmstart=self._warmstart, load=self._load)
            return Job(scenario=moved, reader=self.base.reader)

    def _moved(self) -> dict[str, float] | None:
        """The parameters that differ from the template's, or None if the template does not fit."""
        if self._template is None:
            return None
        numbers = self._template.numbers
        try:
            if any(evaluate(expression) != before for expression, before in numbers.rigid.values()):
                return None
            moved = {
                name: now
                for name, (expression, before) in numbers.movable.items()
                if (now := evaluate(expression)) != before
            }
        except (ValueError, TypeError, ArithmeticError):
            return None
        return moved if all(map(math.isfinite, moved.values())) else None

    def _entries(self, scenario: Any) -> Iterator[tuple[Any, Any]]:
        if not hasattr(scenario, "items"):
            raise ModelError(f"expected a scenario as a mapping of Params to values, found {scenario!r:.100}")
        for key, given in scenario.items():
            param = self._param(key)
            if not param.is_indexed():
                yield param, given
                continue
            if not hasattr(given, "items"):
                if not hasattr(given, "__len__") or len(given) != len(param.index_set()):
                    raise ModelError(f"Param {param.name!r}: expected values by index, or one for each index in order")
                given = dict(zip(param.index_set(), given, strict=True))
            for index, value in given.items():
                if index not in param.index_set():
                    raise ModelError(f"Param {param.name!r} has no index {index!r}")
                yield param[index], value

    def _param(self, key: Any) -> Any:
        if isinstance(key, str) and key not in self._found:
            with contextlib.suppress(OSError, ValueError, LookupError):
                self._found[key] = self._model.find_component(key)
        param: Any = self._found.get(key) if isinstance(key, str) else key
        if getattr(param, "ctype", None) is not Param or not param.parent_component().mutable:
            raise ModelError(f"the model has no mutable Param {str(key)!r}")
        return param


@contextlib.contextmanager
def _assigned(entries: list[tuple[Any, Any]]) -> Iterator[None]:
    """Gives Params their values for a moment. Pyomo checks each against its domain."""
    before = [(param, param._value) for param, _ in entries]
    try:
        for param, value in entries:
            with at(param):
                if math.isnan(value):
                    raise ModelError("expected a number, found nan")
                param.set_value(value)
        yield
    finally:
        # Not by `set_value`, which cannot put back the lack of a value.
        for param, value in before:
            param._value = value
