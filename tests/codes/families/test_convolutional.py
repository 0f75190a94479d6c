"""Convolutional and turbo encoders against a shift register run bit by bit, and against komm."""

import csv
import json
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import permutations, product
from math import factorial

import komm
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from precise_bounds.cli import main
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.loading import code
from tests.codes.brute_force import brute_iowe, up_to
from tests.codes.facts import assert_facts
from tests.codes.families.literal import append_crc
from tests.reference_spectra import TABLES

pytestmark = pytest.mark.filterwarnings("ignore::precise_bounds.ReadingWarning")


def parity(bits):
    return bits.bit_count() % 2


def run(message, generators, feedback, state, tail):
    """The outputs at each step, and the last state. The tail shifts in zeros."""
    memory, steps = max(*generators, feedback).bit_length() - 1, []
    for bit in [*message, *[None] * (memory * tail)]:
        register = (0 if bit is None else bit ^ parity(state & feedback)) << memory | state
        steps.append([parity(register & generator) for generator in generators])
        state = register >> 1
    return steps, state


def literal_rows(k, generators, feedback, puncture, crc, tail_biting):
    """The encoder; None if a message has not just one state that it returns to."""
    rows = []
    for message in np.eye(k, dtype=int).tolist():
        starts = range(2 ** (max(*generators, feedback).bit_length() - 1) if tail_biting else 1)
        bits = append_crc(message, crc)
        runs = [
            (start, *run(bits, generators, feedback, start, not tail_biting)) for start in starts
        ]
        closed = [steps for start, steps, end in runs if start == end]
        if len(closed) != 1:
            return None
        rows.append(
            [
                bit
                for t, step in enumerate(closed[0])
                for bit, row in zip(step, puncture, strict=True)
                if row[t % len(row)] == "1"
            ]
        )
    return np.array(rows, int)


@pytest.mark.filterwarnings("ignore::precise_bounds.ReadingWarning")
@settings(max_examples=120, deadline=None, derandomize=True)
@given(st.data())
def test_every_mix_of_options_is_the_shift_register(data):
    k, tail_biting = data.draw(st.integers(1, 7)), data.draw(st.booleans())
    generators = data.draw(st.lists(st.integers(1, 15), min_size=2, max_size=3))
    top = 1 << max(generators).bit_length() - 1
    feedback = data.draw(st.just(0) | st.integers(top, 2 * top - 1))
    period, crc = data.draw(st.integers(1, 3)), data.draw(st.sampled_from([1, 1, 3, 7, 11]))
    row = st.just("1" * period) | st.text("01", min_size=period, max_size=period)
    puncture = [data.draw(row) for _ in generators]
    name = f"{'tbcc' if tail_biting else 'ztcc'}:{k}," + ",".join(f"{g:o}" for g in generators)
    name += f",feedback={feedback:o}" * (feedback > 0) + f",crc={crc:#b}" * (crc > 1)
    name += f",puncture={'/'.join(puncture)}" * ("0" in "".join(puncture))
    inputs = k + crc.bit_length() - 1
    mother = literal_rows(inputs, generators, feedback, puncture, 1, tail_biting)
    if mother is None or sum(a for (_, d), a in brute_iowe(mother).items() if not d) > 1:
        with pytest.raises(InputError, match=r"rank is|shares a factor|at least 1"):
            code(name, accept_reading=True)
        return
    expected = literal_rows(k, generators, feedback, puncture, crc, tail_biting)
    found = code(name, accept_reading=True)
    assert np.array_equal(found.generator_matrix(), expected)
    assert_facts(found)


def test_a_recursive_encoder_is_komm_s():
    theirs = komm.ConvolutionalCode([[0o15, 0o13]], [0o15])  # its bits are in the other order
    truncated = komm.TerminatedConvolutionalCode(theirs, 12, "direct-truncation")
    ours = code("ztcc:12,13,15,feedback=13").generator_matrix()
    assert np.array_equal(ours[:, :24], truncated.generator_matrix)
    biting = komm.TerminatedConvolutionalCode(theirs, 12, "tail-biting")
    ours = code("tbcc:12,13,15,feedback=13").generator_matrix()
    assert np.array_equal(ours, biting.generator_matrix)


def test_a_tail_biting_code_has_its_shift():
    assert len(code("tbcc:12,7,5,puncture=11/10")._source.symmetries()) == 1


def test_lte_s_streams_are_those_of_the_standard():
    k, f1, f2 = 48, 7, 12
    message = np.random.default_rng(0).integers(0, 2, k).tolist()
    mixed = [message[(f1 * i + f2 * i * i) % k] for i in range(k)]
    (x, z), (xx, zz) = (np.transpose(run(m, (11, 13), 11, 0, True)[0]) for m in (message, mixed))
    streams = [
        [*x[:k], x[k], z[k + 1], xx[k], zz[k + 1]],
        [*z[:k], z[k], x[k + 2], zz[k], xx[k + 2]],
        [*zz[:k], x[k + 1], z[k + 2], xx[k + 1], zz[k + 2]],
    ]
    assert np.array_equal(message @ code("lte-turbo:48").generator_matrix() % 2, np.ravel(streams))
    assert code("lte-turbo:48")._source.distance_bound() == 6


@pytest.mark.parametrize(("k", "feedback", "forward"), [(4, 7, 5), (3, 0o13, 0o15), (1, 3, 1)])
def test_the_turbo_ensemble_averages_all_interleavers(k, feedback, forward):
    rows = literal_rows(k, (feedback, forward), feedback, "11", 1, False)
    second, total = np.delete(rows, range(0, 2 * k, 2), axis=1), Counter()
    for order in permutations(range(k)):
        total.update(brute_iowe(np.c_[rows, second[list(order)]]))
    average = {key: Fraction(count, factorial(k)) for key, count in total.items()}
    name = f"turbo:{k},{feedback:o},{forward:o}"
    for top in (0, 9, 12, 100):
        spectrum = code(name).spectrum(max_weight=top, iowe=True)
        assert spectrum.iowe == up_to(average, top)
        assert code(name).spectrum(max_weight=top).counts == spectrum.counts


def reference_events():
    events = defaultdict(list)
    with (TABLES / "events.csv").open() as file:
        for encoder, *row in list(csv.reader(file))[1:]:
            events[encoder].append(tuple(map(int, row)))
    return events.items()


@pytest.mark.parametrize(("encoder", "rows"), reference_events())
def test_the_reference_events(encoder, rows):
    for family, k in product(("ztcc", "tbcc"), (12, 600)):
        assert list(code(f"{family}:{k},{encoder}").error_events(rows[-1][0]).rows) == rows


def test_events_run_over_ten_weights_unless_told():
    events = code("ztcc:9,7,5").error_events()
    assert (events.free_distance, events.max_weight) == (5, 14)
    assert events.rows == tuple((d, 2 ** (d - 5), (d - 4) * 2 ** (d - 5)) for d in range(5, 15))
    assert code("ztcc:9,7,5", max_weight=4).error_events().rows == ()
    assert code("ztcc:9,1,1").error_events().rows == ((2, 1, 1),)


@pytest.mark.parametrize(
    ("name", "top", "error", "message"),
    [
        ("ztcc:9,6,5", 8, InputError, "catastrophic"),
        ("ztcc:9,7,5,crc=0xb", 8, InputError, "no crc="),
        ("bch:15,7", 8, InputError, "ztcc:K"),
        ("ztcc:9,7,5", 10**9, LimitError, "up to weight 2000"),
        (f"ztcc:9,{2**40 + 1:o},7", 8, LimitError, "too many"),
    ],
)
def test_events_that_can_t_be_counted(name, top, error, message):
    with pytest.raises(error, match=message):
        code(name).error_events(top)


@pytest.mark.parametrize("format", ["json", "csv", "text"])
def test_the_command_writes_events(format, capsys, monkeypatch):
    name = "ztcc:96,133,171,puncture=110/101"
    line = f"precise-bounds spectrum {name} --events --max-weight 5 --format {format}"
    monkeypatch.setattr("sys.argv", line.split())
    with pytest.raises(SystemExit) as stop:
        main()
    assert not stop.value.code
    output = capsys.readouterr().out
    if format == "json":
        assert json.loads(output)["rows"] == [{"weight": 5, "events": "8", "input_bits": "42"}]
    elif format == "csv":
        assert output == "weight,events,input_bits\n5,8,42\n"
    else:
        assert "divide by 3" in output
