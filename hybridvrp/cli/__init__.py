"""The `hybridvrp` command."""

import atexit
import gc
import io
import os
import sys
from contextlib import suppress
from typing import NoReturn

from hybridvrp.cli.process import SIGNALS
from hybridvrp.errors import InputError

# Python's own code for an uncaught exception is 1, which here means "no feasible plan".
INTERNAL_ERROR = 70


def main() -> NoReturn:
    try:
        SIGNALS.install()
        _prepare()
        code = _run()
    except KeyboardInterrupt:
        code = 130
    SIGNALS.on_stop = lambda: None
    _leave(SIGNALS.exit_code or code)


def _prepare() -> None:
    from hybridvrp.system.cores import ONE_THREAD

    os.environ.update(ONE_THREAD)  # Before NumPy is imported.
    gc.set_threshold(500_000)  # Imports and readers make many objects and little garbage.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _run() -> int:
    from hybridvrp.cli import terminal
    from hybridvrp.cli.app import app

    try:
        app(prog_name="hybridvrp")
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else int(end.code is not None)
    except InputError as error:
        terminal.error(str(error))
        return 2
    except MemoryError:
        terminal.error("out of memory; try fewer --workers, or a smaller problem")
        return 2
    except Exception:
        sys.excepthook(*sys.exc_info())
        return INTERNAL_ERROR
    return 0


def _leave(code: int) -> NoReturn:
    """Without tearing the interpreter down: that is slow, and a compiler may still be running."""
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, AttributeError):
            stream.flush()
    os._exit(code)
