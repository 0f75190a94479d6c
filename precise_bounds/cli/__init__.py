"""The command line: arguments, progress, messages and exit codes."""

import atexit
import gc
import io
import logging
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

from typer.main import get_command

from precise_bounds.cli.commands import app
from precise_bounds.cli.spelling import flags, with_flags
from precise_bounds.display import printable
from precise_bounds.errors import InputError, ReadingWarning
from precise_bounds.facts import options_spelled

_BAD_INPUT, _INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit. What a user can cause ends in a message, never a traceback."""
    atexit.register(gc.freeze)  # collecting every module at exit takes a sixth of a short command
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    logging.getLogger("distributed").addHandler(logging.NullHandler())  # we report its failures
    logging.getLogger("distributed").propagate = False
    program: Any = get_command(app)
    arguments = sys.argv[1:] if arguments is None else arguments
    commands = sorted(program.commands.values(), key=lambda each: each.name not in arguments[:1])
    token = flags.set(
        {
            each.name: [x for p in each.params for x in p.opts + p.secondary_opts]
            for each in commands
        }
    )
    try:
        with warnings.catch_warnings(), options_spelled(with_flags):
            warnings.simplefilter("always", ReadingWarning)
            warnings.showwarning = partial(_warn, set())
            program(arguments, prog_name="precise-bounds", windows_expand_args=False)
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("there is not enough memory: ask for less, or use `max_weight=` or fewer `jobs=`")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    finally:
        flags.reset(token)


def _warn(shown: set[str], message: Warning | str, *_: object, **__: object) -> None:
    if (text := printable(with_flags(str(message)))) not in shown:
        shown.add(text)
        print(f"warning: {text}", file=sys.stderr)


def _fail(message: str) -> None:
    print(f"error: {with_flags(message)}", file=sys.stderr)
    sys.exit(_BAD_INPUT)
