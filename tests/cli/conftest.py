import pytest

from precise_bounds.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(line, status=0):
        """Standard output, or the error of bad input. `command.err` is standard error."""
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        out, command.err = capsys.readouterr()
        assert stop.value.code == status, command.err
        return command.err if status == 2 else out

    return command
