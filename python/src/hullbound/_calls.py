"""The two calls that the solver's process serves: one model, and a stream of them."""

import contextlib
import logging
import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from ._errors import ModelError
from ._process import Message, Process, borrowed
from ._result import Result

logger: logging.Logger = logging.getLogger("hullbound")

#: After Ctrl-C the solver has this long to give its best point, before it is killed.
_STOP_SECONDS: float = 10
#: How far a batch reads ahead. A GPU needs hundreds of small models at once, and each thread one however large.
_MOST_JOBS_AHEAD: int = 1024
_MOST_BYTES_AHEAD: int = 4_000_000
_BYTES_PER_PARAMETER: int = 20


class Reader(Protocol):
    """Puts what the solver says of a JSON model in the terms of the model that it was made from."""

    def interpret(self, result: Result) -> None:
        """Changes the result in place."""

    def locate(self, message: str) -> str:
        """The message of an error, with its place as the user knows it."""


@dataclass(slots=True)
class Job:
    """A model as JSON text, or else values for the parameters of a batch's base model."""

    model: str | None = None
    scenario: Mapping[str, float] | None = None
    start: Mapping[str, float] | None = None
    reader: Reader | None = None

    @property
    def size(self) -> int:
        return len(self.model or "") + _BYTES_PER_PARAMETER * len(self.scenario or ())


def with_start(options: Mapping[str, Any], job: Job | None) -> Mapping[str, Any]:
    """The options with the job's own starting values, under any that they give."""
    return {**options, "start": {**job.start, **options.get("start", {})}} if job and job.start else options


def run_one(job: Job, options: Mapping[str, Any], log: Callable[[str], None] | None = None) -> Result:
    """Solves one model. Ctrl-C stops it with its best point, and a second one raises `KeyboardInterrupt`."""
    options = with_start(options, job)
    try:
        with borrowed() as process:
            process.send({"call": "solve", "model": job.model, "options": options, "log": log is not None})
            result = Result.from_json(_await_result(process, log))
    except ModelError as error:
        raise ModelError(job.reader.locate(str(error)) if job.reader else str(error)) from None
    for warning in result.warnings:
        logger.warning("%s", warning)
    if job.reader:
        job.reader.interpret(result)
    if log:
        log(_summary(result))
    return result


def _await_result(process: Process, log: Callable[[str], None] | None) -> Message:
    result: Message = {}
    give_up: float | None = None
    while True:
        try:
            reply = process.receive() or {}
            if "done" in reply:
                return result
            result = reply.get("result", result)
            if log and "log" in reply:
                log(reply["log"])
        except KeyboardInterrupt:
            if give_up is not None:
                raise
            give_up = time.monotonic() + _STOP_SECONDS
            process.send({"abort": True})
        if give_up is not None and time.monotonic() > give_up:
            raise KeyboardInterrupt


def _summary(result: Result) -> str:
    figures = {"objective": result.objective, "bound": result.bound}
    status = result.status if result.stop == "proved" else f"{result.status} (stopped: {result.stop})"
    return ", ".join([status, *(f"{name} {value:.10g}" for name, value in figures.items() if value is not None)])


@contextlib.contextmanager
def log_to(screen: bool, path: str | Path | None = None) -> Iterator[Callable[[str], None] | None]:
    """A log, if one is wanted. The screen is `sys.stdout`, where notebooks and test runners see it."""
    with Path(path).open("w", encoding="utf-8") if path else contextlib.nullcontext() as file:

        def log(line: str) -> None:
            if file:
                print(line, file=file, flush=True)
            if screen:
                print(line, flush=True)

        yield log if file or screen else None


class _Window:
    """The jobs of a batch that have no result yet, in order. One that could not be made is there as its error."""

    def __init__(self, process: Process, least: int) -> None:
        self._process: Process = process
        self._least: int = least
        self._waiting: deque[tuple[Reader | None, int] | ModelError] = deque()
        self._bytes: int = 0
        self._index: int = 0

    def add(self, job: Job | ModelError) -> None:
        if isinstance(job, ModelError):
            self._waiting.append(job)
            return
        self._process.send({"model": job.model, "start": job.start} if job.model else {"scenario": job.scenario})
        self._waiting.append((job.reader, job.size))
        self._bytes += job.size

    def due(self) -> Iterator[Result]:
        """The results that have come, and those that must be waited for before another job may be read."""
        while self._waiting and (isinstance(self._waiting[0], ModelError) or self._process.has_reply or self._full()):
            yield self._next()

    def rest(self) -> Iterator[Result]:
        self._process.send({"end": True})
        while self._waiting:
            yield self._next()
        self._reply()

    def _full(self) -> bool:
        count = len(self._waiting)
        return count >= self._least and (count >= _MOST_JOBS_AHEAD or self._bytes >= _MOST_BYTES_AHEAD)

    def _reply(self) -> Message:
        while (reply := self._process.receive()) is None:
            pass
        return reply

    def _next(self) -> Result:
        entry = self._waiting.popleft()
        if isinstance(entry, ModelError):
            result = Result("error", message=str(entry))
        else:
            reader, size = entry
            self._bytes -= size
            result = Result.from_json(self._reply()["result"])
            if reader and result.message is not None:
                result.message = reader.locate(result.message)
            elif reader:
                reader.interpret(result)
        result.index = self._index
        self._index += 1
        return result


def run_many(
    jobs: Iterable[Job | ModelError], options: Mapping[str, Any], base: Job | None = None
) -> Generator[Result, None, None]:
    """Solves a stream of jobs. They are made on the calling thread, between the results."""
    options = with_start(options, base)
    threads = options.get("threads")
    with borrowed() as process:
        process.send({"call": "batch", "options": options, **({"model": base.model} if base else {})})
        window = _Window(process, 2 * (threads if isinstance(threads, int) else os.cpu_count() or 1))
        source = iter(jobs)
        while True:
            try:
                job = next(source, None)
            except Exception:
                # What was read before the source failed is not lost.
                yield from window.rest()
                raise
            if job is None:
                break
            if isinstance(job, Job) and job.start:
                job.start = with_start(options, job)["start"]
            window.add(job)
            yield from window.due()
        yield from window.rest()
