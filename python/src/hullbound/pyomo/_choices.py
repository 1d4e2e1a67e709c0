"""States a tree's Disjunctions in the JSON model, and reads the true disjuncts back from a point.

A Disjunction whose indicators nothing else uses is a plain disjunction, with no 0-1 variable: one term that holds is
reported as true, and the rest as false, which also satisfies "exactly one". Otherwise its indicators are variables.

As under `gdp.bigm`, all that a disjunct contains binds only while it is true, its inner Disjunctions included.
"""

from collections.abc import Mapping
from typing import Any

from pyomo.core.expr.numvalue import is_constant

from .._calls import logger
from ._columns import Columns
from ._places import Places, describe
from ._tree import Choice, Scope, Tree


class Choices:
    def __init__(self, tree: Tree, columns: Columns, places: Places, *, started: bool) -> None:
        """With `started`, an indicator that has a value becomes a variable, so that a start can give it."""
        self._tree: Tree = tree
        self._columns: Columns = columns
        self._places: Places = places
        self._names: dict[int, str] = {key: part.name for key, part in (tree.dropped | tree.disjuncts).items()}
        #: The disjuncts whose indicators the model reads or restricts.
        self._bound: set[int] = {key for key, part in (tree.dropped | tree.disjuncts).items() if self._is_bound(part)}
        self._explicit: set[int] = self._bound | {
            key
            for key, part in tree.disjuncts.items()
            if tree.uses[key] > 1 or (started and part.indicator_var.value is not None)
        }
        self._plain: dict[Choice, dict[str, Any]] = {}
        self._term_names: dict[Scope, str] = {}

    def statements(self, scope: Scope) -> list[Any]:
        """All that holds in a scope."""
        statements = list(scope.statements)
        for choice in scope.choices:
            made = self._choice(choice, nested=scope is not self._tree.root)
            statements += [self._places.note(statement, choice.disjunction) for statement in made]
        for inner in scope.loose:
            if id(inner.block) in self._bound:
                statements.append(self._places.note(self._switch(inner), inner.block))
            else:
                logger.warning("%s is in no active Disjunction, so it is taken as false", describe(inner.block))
        return self._places.note(statements, scope.block)

    def true_disjuncts(self, point: Mapping[str, Any], numbers: Mapping[int, int]) -> set[int]:
        """Their ids. `numbers` gives the place of each outermost `or`, by id, among the model's disjunctions."""
        true = {key for key in self._bound if self._is_set(self._disjunct(key), point)}
        scopes = [self._tree.root]
        for scope in scopes:
            chosen = [inner for inner in scope.loose if id(inner.block) in true]
            for choice in scope.choices:
                if choice not in self._plain:
                    chosen += [option for option in choice.options if self._is_set(option.block, point)]
                elif scope is self._tree.root:
                    chosen.append(choice.options[point["activeTerms"][numbers[id(self._plain[choice])]]])
                else:
                    chosen.append(next(option for option in choice.options if point["truth"][self._term_names[option]]))
            true.update(id(option.block) for option in chosen)
            scopes += chosen
        return true

    def named(self) -> list[tuple[str, Any]]:
        """Every disjunct that gets a truth value, with its name."""
        return [(name, self._disjunct(key)) for key, name in self._names.items()]

    def _disjunct(self, key: int) -> Any:
        return self._tree.disjuncts[key] if key in self._tree.disjuncts else self._tree.dropped[key]

    def _is_bound(self, disjunct: Any) -> bool:
        binary = disjunct.binary_indicator_var
        if binary in self._columns or binary.fixed or binary.bounds != (0, 1):
            return True
        # A scenario may yet move a bound that is a Param.
        return not (is_constant(binary.lower) and is_constant(binary.upper))

    def _is_set(self, disjunct: Any, point: Mapping[str, Any]) -> bool:
        binary = disjunct.binary_indicator_var
        return bool(point["values"][self._columns.name(binary)] if binary in self._columns else binary.value)

    def _indicator(self, scope: Scope) -> str:
        return self._columns.name(scope.block.binary_indicator_var)

    def _body(self, scope: Scope) -> list[Any]:
        """Made once, however many Disjunctions list the disjunct; a named term may be defined only once."""
        if self._tree.uses[id(scope.block)] <= 1:
            return self.statements(scope)
        if scope in self._term_names:
            return [{"term": self._term_names[scope]}]
        return [self._named(scope)]

    def _named(self, scope: Scope) -> dict[str, Any]:
        name = self._term_names[scope] = self._names[id(scope.block)]
        return {"term": name, "is": self.statements(scope)}

    def _on(self, scope: Scope) -> list[Any]:
        on = {"coefficients": {self._indicator(scope): 1}, "lower": 1}
        return self._places.note([on, *self._body(scope)], scope.block)

    def _switch(self, scope: Scope) -> dict[str, Any]:
        return {"or": [[{"coefficients": {self._indicator(scope): 1}, "upper": 0}], self._on(scope)]}

    def _choice(self, choice: Choice, *, nested: bool) -> list[Any]:
        options = choice.options
        if not any(id(option.block) in self._explicit for option in options):
            # The result tells the term of an outermost disjunction by number, and an inner one only by name.
            self._plain[choice] = {"or": [self._named(one) if nested else self.statements(one) for one in options]}
            return [self._plain[choice]]
        count: dict[str, int] = {}
        for name in map(self._indicator, options):
            count[name] = count.get(name, 0) + 1
        if choice.disjunction.xor:
            return [{"coefficients": count, "lower": 1, "upper": 1}, {"or": [self._on(option) for option in options]}]
        return [{"coefficients": count, "lower": 1}, *map(self._switch, options)]
