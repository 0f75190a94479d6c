"""The command line: arguments, progress, messages and exit codes."""

import io
import os
import sys
from collections.abc import Sequence

from precise_bounds.cli.commands import app
from precise_bounds.errors import InputError

_BAD_INPUT, _INTERRUPTED, _CLOSED_PIPE = 2, 130, 141


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit. What a user can cause ends in a message, never a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        app(arguments, prog_name="precise-bounds", windows_expand_args=False)
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("there is not enough memory: ask for fewer digits or points, or use fewer --jobs")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except OSError as error:
        _abandon_output()
        if isinstance(error, BrokenPipeError):
            sys.exit(_CLOSED_PIPE)
        _fail(f"the output can't be written: {error.strerror or error}. Free some space, or use -o")


def _fail(message: str) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(_BAD_INPUT)


def _abandon_output() -> None:
    """Python flushes standard output as it exits, and would report the failure again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
