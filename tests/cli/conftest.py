import re

import pytest
from typer.main import get_command

from precise_bounds.cli import main
from precise_bounds.cli.commands import app

FLAGS = {
    name: {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
    for name, command in get_command(app).commands.items()
}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(line, status=0):
        """Standard output, or the error of bad input. `command.err` is standard error."""
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        out, command.err = capsys.readouterr()
        assert stop.value.code == status, command.err
        name = line.split()[0] if line else ""
        if name in FLAGS and "Usage:" not in out + command.err:  # messages name real options only
            for before, flag in re.findall(r"(\w*) ?(?<![\w-])(--[a-z][\w-]+)", out + command.err):
                assert flag in FLAGS[name] | FLAGS.get(before, set()), (name, flag)
        return command.err if status == 2 else out

    return command
