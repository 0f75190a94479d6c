"""What every command does around its work: load codes, show progress, deliver the result."""

import inspect
import io
import os
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import precise_bounds as pb
from precise_bounds.cache import caching
from precise_bounds.cli.options import option
from precise_bounds.cli.progress import ProgressBar
from precise_bounds.cli.source import Source
from precise_bounds.display import printable
from precise_bounds.planning.plan import Request
from precise_bounds.reading.code_names import named_files
from precise_bounds.writing.files import check_writable, format_for
from precise_bounds.writing.render import check_heading

FAILED = 1  # the claim, check or certificate fails
_CLOSED_PIPE = 141  # what a shell reports for SIGPIPE
_HEADING = {
    "caption": Annotated[str | None, option("--caption", "TEXT", "For LaTeX: the caption.")],
    "label": Annotated[str | None, option("--label", "KEY", "For LaTeX: the label, for \\ref.")],
}


class Context:
    def __init__(self, source: Source, bar: ProgressBar, heading: dict[str, Any]) -> None:
        self.source, self._bar, self._heading = source, bar, heading
        self.workers = pb.Workers(source.jobs, source.scheduler, progress=bar.show)
        self._output: str | None = None

    def protect(self, path: str) -> None:
        """Refuse to let the output replace a file that is read."""
        try:
            clash = self._output is not None and Path(path).samefile(self._output)
        except (OSError, ValueError):  # one of them is no file
            clash = False
        if clash:
            raise pb.InputError(f"{printable(path)} is also an input: give -o another name")

    def code(self, text: str) -> pb.Code:
        for path in (text, *named_files(text)):
            self.protect(path)
        return self.source.code(text)

    def spectrum(self, text: str, error: str = "word") -> pb.Spectrum:
        iowe, allow_long = bool(Request(error).inputs), self.source.allow_long
        return self.code(text).spectrum(iowe=iowe, workers=self.workers, allow_long=allow_long)

    def say(self, text: str) -> None:
        """Put a result on standard output."""
        self._bar.close()
        if sys.stdout is None:
            raise pb.InputError("standard output is closed: open it, or write to a file")
        # Unbuffered, Python would drop what a short write leaves over, and report no error.
        if isinstance(raw := getattr(sys.stdout, "buffer", None), io.RawIOBase):
            with open(raw.fileno(), "wb", closefd=False) as buffered:
                buffered.write(text.encode(sys.stdout.encoding, "backslashreplace"))
        else:
            sys.stdout.write(text)
            sys.stdout.flush()

    def writer(self, format: str | None, path: str | None, **options: Any) -> Callable[[Any], None]:
        """Check the destination now, before any long work, and return what delivers to it."""
        chosen = format_for(path, format)
        options |= self._heading
        check_heading(chosen, options.get("caption"), options.get("label"))
        if path is None:
            return lambda item: self.say(pb.render(item, chosen, **options))
        self.writes(path)
        return lambda item: pb.save(item, path, chosen, **options)

    def writes(self, path: str) -> None:
        """Check that this file can be written, and keep it from being an input too."""
        check_writable(path)
        self._output = path


@contextmanager
def _opened(source: Source, heading: dict[str, Any]) -> Iterator[Context]:
    bar = ProgressBar()
    try:
        yield Context(source, bar, heading)
    except OSError as error:  # files have their own messages, so this is standard output
        # Python flushes it again as it exits, and would report the same failure.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(_CLOSED_PIPE)
        reason = error.strerror or error
        raise pb.InputError(
            f"the output can't be written: {reason}. Free space, or use -o"
        ) from None
    finally:
        bar.close()


def with_context(
    only: Collection[str] | None = None,
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the options of `Source`, or `only` some, and a context as first argument.

    A command that has `--format` gets `--caption` and `--label` too.
    """
    shared = [field for field in fields(Source) if only is None or field.name in only]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        own = inspect.signature(command).parameters
        heading = _HEADING if "format" in own else {}

        @wraps(command)
        def run(**arguments: Any) -> None:
            source = Source(**{field.name: arguments.pop(field.name) for field in shared})
            headings = {name: arguments.pop(name) for name in heading}
            with caching(not source.no_cache), _opened(source, headings) as context:
                command(context, **arguments)

        kind = inspect.Parameter.KEYWORD_ONLY
        parameters = [*own.values()][1:]
        parameters += [
            inspect.Parameter(name, kind, default=None, annotation=annotation)
            for name, annotation in heading.items()
        ]
        parameters += [
            inspect.Parameter(field.name, kind, default=field.default, annotation=field.type)
            for field in shared
        ]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate
