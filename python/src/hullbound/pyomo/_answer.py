"""Brings a result back to the Pyomo model."""

from collections.abc import Iterator
from typing import Any

from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.suffix import import_suffix_generator
from pyomo.core.staleflag import StaleFlagManager

from .._calls import Job
from .._process import to_text
from .._result import Result
from ._translation import Translation


def job_for(model: Any, *, warmstart: bool, load: bool) -> Job:
    translation = Translation(model, warmstart=warmstart)
    return Job(to_text(translation.json), start=translation.start, reader=Answer(translation, load=load))


def import_suffixes(model: Any) -> dict[str, Any]:
    if isinstance(model, IBlock):
        return {suffix.storage_key: suffix for suffix in import_suffix_generator(model, descend_into=False)}
    return dict(active_import_suffix_generator(model))


def has_point(result: Result) -> bool:
    return result.status in ("optimal", "feasible")


class Answer:
    """Reads the results of one translation. With `load`, each point goes into the model."""

    def __init__(self, translation: Translation, *, load: bool) -> None:
        self._translation: Translation = translation
        self._load: bool = load
        self._disjuncts: list[tuple[str, Any]] = translation.choices.named()

    def locate(self, message: str) -> str:
        return self._translation.places.locate(message, self._translation.json)

    def interpret(self, result: Result) -> None:
        if result.values is not None:
            point = {"values": result.values, "activeTerms": result.active_terms, "truth": result.truth}
            result.values, result.truth = self._in_own_names(point)
        for other in result.solutions or ():
            other["values"], other["truth"] = self._in_own_names(other)
        if self._load and has_point(result):
            self.load(result)

    def assignments(self, result: Result) -> Iterator[tuple[Any, Any]]:
        """Each variable that is not fixed, with its value."""
        columns = self._translation.columns
        values = result.values or {}
        pairs = [(variable, values[name]) for name, variable in columns.variables.items()]
        pairs += [(boolean, values[name]) for boolean, name in columns.aliases.values()]
        pairs += [(disjunct.binary_indicator_var, int(result.truth[name])) for name, disjunct in self._disjuncts]
        for variable, value in pairs:
            if not variable.fixed:
                yield variable, bool(value) if variable.is_logical_type() else value

    def suffix_values(self, result: Result) -> Iterator[tuple[str, Any, float]]:
        """The name of a suffix, a component, and its value."""
        if result.duals is not None:
            for constraint, dual in zip(self._translation.constraints, result.duals, strict=False):
                if constraint is not None:
                    yield "dual", constraint, dual
        if result.reduced_costs is not None:
            for name, variable in self._translation.columns.variables.items():
                if not variable.fixed and not variable.is_logical_type():
                    yield "rc", variable, result.reduced_costs[name]

    def load(self, result: Result) -> None:
        StaleFlagManager.mark_all_as_stale()
        for variable, value in self.assignments(result):
            variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)
        suffixes = import_suffixes(self._translation.model)
        for suffix in suffixes.values():
            suffix.clear()
        for name, component, value in self.suffix_values(result) if suffixes else ():
            if name in suffixes:
                suffixes[name][component] = value

    def _in_own_names(self, point: dict[str, Any]) -> tuple[dict[str, float], dict[str, bool]]:
        """The values of the model's own variables, and the truth of its disjuncts."""
        translation = self._translation
        true = translation.choices.true_disjuncts(point, translation.disjunction_numbers)
        values = {name: point["values"][name] for name in translation.columns.variables}
        return values, {name: id(disjunct) in true for name, disjunct in self._disjuncts}
