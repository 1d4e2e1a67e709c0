"""The `hullbound` command, on the solver that this package carries."""

import os
import signal
import subprocess
import sys

from ._errors import HullboundError
from ._runtime import command_for


def main() -> None:
    try:
        command = [*command_for("main.js"), *sys.argv[1:]]
    except HullboundError as error:
        sys.exit(f"error: {error}")
    if os.name == "posix":
        os.execv(command[0], command)
    # Windows has no exec. The solver gets the console's Ctrl-C itself.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
