"""What tests of several folders share."""

import os
import signal
from pathlib import Path

import pytest

import precise_bounds as pb

WITH_PACKAGE = os.environ | {"PYTHONPATH": str(Path(pb.__file__).parents[1])}
"""The environment in which another process imports the package that is being tested."""


def hear_ctrl_c():
    """For a child process. A suite that runs in the background passes on that Ctrl-C is ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def doubted(call, *arguments, match=None, **options):
    """The call is refused for a doubt, and gives this result once the reading is accepted."""
    with pytest.raises(pb.InputError, match="accept_reading") as refusal:
        call(*arguments, **options)
    with pytest.warns(pb.ReadingWarning, match=match) as heard:
        result = call(*arguments, **options, accept_reading=True)
    assert str(heard[0].message) in str(refusal.value)
    if isinstance(result, pb.Code):
        assert "doubt accepted: " in result.reading
    return result
