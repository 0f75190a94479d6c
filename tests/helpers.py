"""What tests of several folders share."""

import os
import signal
from pathlib import Path

import pytest

import precise_bounds as pb
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.spectrum import known_weight
from precise_bounds.planning.counts import Counting
from precise_bounds.planning.plan import Plan, _capping
from precise_bounds.planning.progress import Meter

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


def spectrum_of(code, top, inputs):
    """A count with the whole input-output table, or with only its "sums"."""
    return code._counting(inputs, top).as_asked(False)(None)


def with_caps(spectrum, construction, effort):
    """A spectrum that is at hand, with the caps that the effort allows for its code."""
    counting = Counting(construction, top=known_weight(spectrum))
    known = Knowledge(spectrum, construction, effort)
    return Plan(counting, effort, _capping(counting, effort)).capped(Meter(None, 1), known)
