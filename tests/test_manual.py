"""The examples in the README, the notes and the docstrings, and what the notes point to."""

import doctest
import importlib
import pkgutil
import re
import shlex
from pathlib import Path

import pytest

import precise_bounds as pb
from precise_bounds.cli import main
from precise_bounds.cli.commands import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "notes").glob("*.md"))]
MODULES = [name for _, name, _ in pkgutil.walk_packages(pb.__path__, "precise_bounds.")]
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
INSTALL_AND_RUN = r"```sh\npip install \. && (.*)\n```\n\n```text\n"  # and then its output

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_docstrings():
    runs = [doctest.testmod(importlib.import_module(name)) for name in [pb.__name__, *MODULES]]
    assert sum(run.failed for run in runs) == 0 < sum(run.attempted for run in runs)


@each_page
def test_python_examples(page):
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0


@each_page
def test_commands(page, capsys):
    """`$ cat FILE` shows a file that an earlier command wrote, or else supplies it."""
    text = re.sub(INSTALL_AND_RUN, r"```console\n$ \1\n...\n", page.read_text(encoding="utf-8"))
    blocks = re.findall(r"```console\n(.*?)```", text, re.DOTALL)
    for step in "".join(blocks).split("$ ")[1:]:
        line, _, expected = step.partition("\n")
        program, *arguments = shlex.split(line)
        if program == "cat" and not Path(*arguments).exists():
            Path(*arguments).write_text(expected)
            continue
        if program == "cat":
            output = Path(*arguments).read_text()
        else:
            with pytest.raises(SystemExit) as stop:
                main(arguments)
            output = capsys.readouterr().out
            assert stop.value.code == ("FAILED" in expected), line
        assert doctest.OutputChecker().check_output(expected, output, LOOSELY), output


@each_page
def test_links_and_named_functions_exist(page):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\(([\w/.-]+\.md)|src=\"([\w/.]+)", text):
        assert (page.parent / "".join(target)).exists(), target
    for target, anchor in re.findall(r"\]\(([\w/.-]*)#([^)]+)\)", text):
        linked = (page.parent / (target or page.name)).read_text(encoding="utf-8")
        headings = re.findall(r"^#+ (.*)", linked.lower(), re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
    for file, name in re.findall(r"`([\w/]+\.py): (\w+)`", text):
        source = ROOT / ("tests" if name.startswith("test_") else "precise_bounds") / file
        assert re.search(
            rf"^(def|class) {name}\b", source.read_text(encoding="utf-8"), re.MULTILINE
        )


def test_the_reference_has_every_public_name_and_command():
    reference = (ROOT / "notes/reference.md").read_text(encoding="utf-8")
    commands = [command.callback.__name__ for command in app.registered_commands]
    assert [name for name in [*pb.__all__, *commands] if f"`{name}" not in reference] == []


def stored_example(page):
    text = (ROOT / "notes" / page).read_text(encoding="utf-8")
    Path("stored.json").write_text(re.search(r"```json\n(.*?)```", text, re.DOTALL)[1])
    return "stored.json"


def test_the_documented_file_layouts_open():
    assert pb.verify(stored_example("certificates.md"))
    assert pb.code(stored_example("files.md")).spectrum() == pb.code("spc:3").spectrum(iowe=True)
