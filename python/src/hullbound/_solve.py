"""`solve` and `solve_batch`, for JSON and Pyomo models."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ._calls import Job, log_to, run_many, run_one
from ._errors import ModelError
from ._options import Options, merged_options
from ._process import to_text
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(
    model: Any, *, tee: bool = False, warmstart: bool = False, load_solutions: bool = True, **options: Unpack[Options]
) -> Result:
    """Solves a Pyomo model, or a JSON model as a dict or as text.

    `tee` prints the log. A Pyomo model gets the values unless `load_solutions` is false, and with `warmstart` starts
    from those that it has. Ctrl-C stops the solve, which still gives its best point.
    """
    checked = merged_options(options)
    with log_to(tee) as log:
        return run_one(_job(model, warmstart, load_solutions), checked, log)


def solve_batch(
    models: Any,
    scenarios: Iterable[Mapping[Any, Any]] | None = None,
    *,
    warmstart: bool = False,
    load_solutions: bool = True,
    **options: Unpack[Options],
) -> Generator[Result, None, None]:
    """Solves any iterable of models, or one model at each of `scenarios`, and yields a result for each, in order.

    A scenario maps parameters, by name, to values. A bad model or scenario gives the status `error`, and the rest go
    on. The source is read a bounded distance ahead. Leaving the loop stops the work.
    """
    checked = merged_options(options)
    if scenarios is None:
        _require_stream(models, "models")
        return run_many(_jobs(models, lambda model: _job(model, warmstart, load_solutions)), checked)
    _require_stream(scenarios, "scenarios")
    if not _is_pyomo(models):
        return run_many(_jobs(scenarios, _json_scenario), checked, _json_job(models))
    from .pyomo._scenarios import Scenarios

    family = Scenarios(models, warmstart=warmstart, load=load_solutions)
    return run_many(_jobs(scenarios, family.job), checked, family.base)


def _is_pyomo(model: object) -> bool:
    """Without importing Pyomo, which need not be installed."""
    return "pyomo" in sys.modules and hasattr(model, "component_data_objects")


def _require_stream(source: object, what: str) -> None:
    if isinstance(source, str | bytes | Mapping) or _is_pyomo(source) or not isinstance(source, Iterable):
        raise ModelError(f"expected a list or another iterable of {what}, found a {type(source).__name__}")


def _jobs(source: Iterable[Any], make: Callable[[Any], Job]) -> Iterator[Job | ModelError]:
    """Each is made as its item arrives, so a source may change one model and yield it again."""
    for item in source:
        try:
            yield make(item)
        except ModelError as error:
            yield ModelError(str(error))


def _job(model: object, warmstart: bool, load: bool) -> Job:
    if not _is_pyomo(model):
        return _json_job(model)
    from .pyomo._answer import job_for

    return job_for(model, warmstart=warmstart, load=load)


def _json_job(model: object) -> Job:
    if isinstance(model, str) and model.strip():
        return Job(model)
    if not isinstance(model, Mapping):
        raise ModelError(f"expected a Pyomo model, or a JSON model as a dict or as text, found {model!r:.100}")
    try:
        return Job(to_text(model))
    except (TypeError, ValueError, RecursionError) as error:
        raise ModelError(f"the model is not JSON data: {error}") from None


def _json_scenario(scenario: Any) -> Job:
    if not hasattr(scenario, "items"):
        raise ModelError(f"expected a scenario as a mapping of parameters to values, found {scenario!r:.100}")
    values: dict[str, float] = {}
    for name, given in scenario.items():
        _flatten(str(name), (), given, values)
    return Job(scenario=values)


def _flatten(name: str, index: tuple[int, ...], given: Any, values: dict[str, float]) -> None:
    """A list, or lists of lists, stands for the entries `name[0]` or `name[0,0]` onwards."""
    given = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(given, list | tuple):
        for at, entry in enumerate(given):
            _flatten(name, (*index, at), entry, values)
        return
    entry_name = f"{name}[{','.join(map(str, index))}]" if index else name
    if not isinstance(given, int | float) or not math.isfinite(given):
        raise ModelError(f"{entry_name}: expected a finite number, found {given!r:.100}")
    values[entry_name] = float(given)
