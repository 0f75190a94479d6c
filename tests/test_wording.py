"""What holds for all the source's messages and docstrings."""

import ast
import inspect
import re
from pathlib import Path

from typer.main import get_command

import precise_bounds as pb
from precise_bounds.cli.commands import app
from precise_bounds.cli.spelling import with_flags

PACKAGE = Path(pb.__file__).parent
FLAGS = {
    flag
    for command in get_command(app).commands.values()
    for option in command.params
    for flag in (*option.opts, *option.secondary_opts)
    if flag.startswith("--")
}
PUBLIC = [getattr(pb, name) for name in pb.__all__]


def messages():
    """The strings of the library, but for docstrings. The verifier is a program of its own."""
    for path in PACKAGE.rglob("*.py"):
        if path.parent.name != "cli" and path.name != "verifier.py":
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
            for node in nodes:
                is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
                if is_text and id(node) not in docstrings:
                    yield f"{path.name}:{node.lineno}", node.value


def test_only_the_command_line_types_a_flag_and_every_keyword_has_one():
    typed, unknown, named = [], [], set()
    for place, text in messages():
        typed += [(place, x) for x in re.findall(r"--[a-z][a-z0-9-]*", text) if x in FLAGS]
        for keyword, value in re.findall(r"`([a-z][a-z0-9_]*)=(False)?", text):
            named.add(flag := with_flags(f"`{keyword}={value}`"))
            unknown += (
                [] if {flag, flag.replace("--", "--overlay-")} & FLAGS else [(place, keyword)]
            )
    assert typed == unknown == [] and len(named) > 15


def test_every_public_call_and_class_explains_its_parameters_with_an_example():
    for thing in PUBLIC:
        text = inspect.getdoc(thing)
        assert ">>>" in text, thing
        if inspect.isfunction(thing):
            missing = [x for x in inspect.signature(thing).parameters if f"{x}:" not in text]
            assert missing == [], thing
