"""The solver's process, which is kept between calls so that each finds it started and warm.

Its side of the protocol is src/bridge in the repository.
"""

import atexit
import contextlib
import json
import os
import queue
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._errors import HullboundError, error_of
from ._runtime import command_for

Message = dict[str, Any]

#: A wait with no timeout cannot be interrupted on Windows.
_POLL_SECONDS: float = 0.2
#: How much of standard error is kept, to say why a process died.
_KEPT_LINES: int = 30


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays, fractions, and mappings other than dict."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Fraction | Decimal):
        return float(value)
    raise TypeError(f"a {type(value).__name__} is not JSON data")


def to_text(data: object, *, allow_nan: bool = True) -> str:
    """The solver's reader of models takes `Infinity` as a bound, and names the place of any other such number."""
    return json.dumps(data, separators=(",", ":"), default=_plain, allow_nan=allow_nan)


def _settings() -> dict[str, str]:
    """The environment variables that a process reads as it starts, and so must be replaced to follow."""
    return {name: os.environ[name] for name in os.environ if name.startswith(("HULLBOUND_", "NODE_", "PATH"))}


class Process:
    """One Node process. It serves one call at a time, and ends by itself if Python does."""

    def __init__(self) -> None:
        self.settings: dict[str, str] = _settings()
        command = command_for("bridge.js")
        # In a group of its own it does not get the terminal's Ctrl-C, which is Python's to act on.
        apart: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        pipe = subprocess.PIPE
        try:
            self._child: Any = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, **apart)
        except OSError as error:
            raise HullboundError(f"cannot start {command[0]}: {error}") from error
        self._lines: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._complaints: deque[bytes] = deque(maxlen=_KEPT_LINES)
        self._readers: list[threading.Thread] = [
            threading.Thread(target=read, name="hullbound", daemon=True) for read in (self._read, self._read_errors)
        ]
        for reader in self._readers:
            reader.start()

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    @property
    def has_reply(self) -> bool:
        return not self._lines.empty()

    def send(self, request: Mapping[str, object]) -> None:
        """If the process has died, the next `receive` says so."""
        line = to_text(request).encode() + b"\n"
        with contextlib.suppress(OSError):
            self._child.stdin.write(line)
            self._child.stdin.flush()

    def receive(self) -> Message | None:
        """The next reply, or None if none comes soon. A reply that is an error is raised."""
        try:
            line = self._lines.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            return None
        if line is None:
            self.close()
            said = b"".join(self._complaints).decode(errors="replace").strip()
            raise HullboundError(f"the solver's process ended with status {self._child.returncode}\n{said}".strip())
        reply: Message = json.loads(line)
        if "error" in reply:
            raise error_of(reply["kind"], reply["error"])
        return reply

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        with contextlib.suppress(OSError):
            self._child.stdin.close()
        if not sys.is_finalizing():
            for reader in self._readers:
                reader.join(timeout=1)

    def disown(self) -> None:
        """In a forked child: lets go of the parent's solver, which ends only when nobody can write to it."""
        with contextlib.suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), self._child.stdin.fileno(), inheritable=False)

    def _read(self) -> None:
        with self._child.stdout as lines:
            for line in lines:
                # A graphics driver may print here too, and a process that dies may leave half a line.
                if line.startswith(b'{"') and line.endswith(b"\n"):
                    self._lines.put(line)
        self._lines.put(None)

    def _read_errors(self) -> None:
        with self._child.stderr as lines:
            self._complaints.extend(lines)


_idle: list[Process] = []
_busy: set[Process] = set()
#: Kept so that a forked child never finalises pipes whose locks are held by its parent's threads.
_inherited: list[Process] = []


def _take_idle() -> Iterator[Process]:
    """Safe from any thread, as `pop` is atomic."""
    while True:
        try:
            process = _idle.pop()
        except IndexError:
            return
        yield process


def _acquire() -> Process:
    for process in _take_idle():
        if process.alive and process.settings == _settings():
            return process
        process.close()
    return Process()


@contextlib.contextmanager
def borrowed() -> Iterator[Process]:
    """A process for one call. It is kept if the call ends normally, and otherwise killed, with its work."""
    process = _acquire()
    _busy.add(process)
    try:
        yield process
    except BaseException:
        if process in _busy:
            process.close()
        raise
    else:
        _idle.append(process)
    finally:
        _busy.discard(process)


def shutdown() -> None:
    """Ends the idle solver processes, to free their memory and any GPU. The next solve starts one again."""
    for process in _take_idle():
        process.close()


@atexit.register
def _close_all() -> None:
    shutdown()
    for process in list(_busy):
        process.close()


def _after_fork() -> None:
    for process in (*_take_idle(), *_busy):
        process.disown()
        _inherited.append(process)
    _busy.clear()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
