"""The command line: arguments, progress, messages and exit codes."""

import io
import logging
import sys
from collections.abc import Sequence

from precise_bounds.cli.commands import app
from precise_bounds.errors import InputError

_BAD_INPUT, _INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit. What a user can cause ends in a message, never a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    logging.getLogger("distributed").addHandler(logging.NullHandler())  # we report its failures
    logging.getLogger("distributed").propagate = False
    try:
        app(arguments, prog_name="precise-bounds", windows_expand_args=False)
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("there is not enough memory: ask for less, or use --max-weight or fewer --jobs")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


def _fail(message: str) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(_BAD_INPUT)
