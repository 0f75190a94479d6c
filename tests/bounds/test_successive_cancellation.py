"""`successive-cancellation` and `cancellation-union`: digits, tightness, and the real decoder."""

import sys
from random import Random

import numpy as np
import pytest
from gmpy2 import mpq

import precise_bounds as pb
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import round_down, round_up
from precise_bounds.bounds.cancellation_union import cancellation_union, split, union_part
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.lower import de_caen
from precise_bounds.bounds.parameters.successive_cancellation import Decoder
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.successive_cancellation import (
    successive_cancellation,
    successive_cancellation_at,
)
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.polar_cosets import coset_caps
from precise_bounds.codes.polar_structure import PolarSegment, polar_parts, polar_structure
from precise_bounds.effort import NORMAL, QUICK
from tests import decoder_cases as cases
from tests import oracle
from tests.codes.families.literal import kernel
from tests.intervals import meets


@pytest.mark.parametrize("depth", [8, None])
def test_the_worked_value(depth):
    segments = polar_structure(pb.code("polar:16,8")._source)
    channel = Channel(16, 8, Snr(exact(3)), 90)
    value = successive_cancellation_at(segments, channel, Decoder(mpq(1, 4), 12), depth)
    assert round_up(value, 22) == "6.398846651732878938621e-2" and value.accuracy > 90


def test_any_parameters_against_the_oracle():
    for seed in range(150):
        cases.check_any_decoder(seed)


def test_the_reported_parameters_against_the_oracle():
    for seed in range(24):
        cases.check_reported_decoder(seed)


@pytest.mark.parametrize(
    ("name", "db", "trial"),
    [
        ("polar:256,128", 2, 0.20),
        ("polar:256,128", 6, 8.3e-7),
        ("polar:1024,512", 3, 1.7e-3),
        ("polar:1024,512", 6, 3.2e-10),
        ("polar:512,256,crc=0xe21", 4, 4.2e-4),
    ],
)
def test_it_is_within_5_percent_of_a_trial_in_floats(name, db, trial):
    """The trial took w = σ/8 and M = 300."""
    code = pb.code(name)
    curve = successive_cancellation(cases.uncounted(code, NORMAL))
    value = curve(Channel(code.n, code.k, Snr(exact(db)), 20)).interval
    assert value.accuracy >= 20 and float(round_down(value, 4)) == pytest.approx(trial, rel=0.05)


def test_with_counts_a_crc_makes_the_bound_far_smaller():
    """The counts are exact, and a trial in floats gave 2.3e-5."""
    code = pb.code("polar:256,128,crc=0xe21")
    spectrum = pb.Spectrum(256, 128, {16: 191}, known_up_to=19)
    problem = Problem(Knowledge(spectrum, code._source, QUICK), cap=True)
    both, alone = (
        float(round_up(bound(problem)(Channel(256, 128, Snr(exact(5)), 20)).interval, 4))
        for bound in (cancellation_union, successive_cancellation)
    )
    assert both == pytest.approx(2.3e-5, rel=0.15) and alone > 5 * both


@pytest.mark.parametrize("name", ["pac:16,8,order=5g", "polar:32,8,crc=0b111", "nr-polar:24,12"])
def test_no_choice_of_positions_falls_below_a_lower_bound(name):
    code, random = pb.code(name), Random(name)
    (segment,) = polar_structure(code._source)
    problem, channel = Problem(code.spectrum()), Channel(code.n, code.k, Snr(exact(7)), 20)
    floor = de_caen(problem)(channel).interval
    for size in range(code.k + 1):
        inside, outside = split([segment], [random.sample(segment.free, size)])
        value = successive_cancellation_at(outside, channel, Decoder(mpq(1, 8), 40), 40)
        value += union_part(problem, channel, coset_caps(inside, random.randint(0, code.n)))
        assert value.is_above(floor)
    assert value.is_below(floor * 2)  # with every position, it is the union bound


def test_the_positions_allow_for_caps_that_are_cut_as_a_long_code_s_are(monkeypatch):
    module = sys.modules[cancellation_union.__module__]
    monkeypatch.setattr(module, "coset_caps", lambda segments, top=24: coset_caps(segments, top))
    code = pb.code("polar:256,128")
    problem = Problem(cases.uncounted(code).knowledge, cap=True)
    for db in (3, 5, 7):
        both, alone = (
            bound(problem)(Channel(256, 128, Snr(exact(db)), 20)).interval
            for bound in (cancellation_union, successive_cancellation)
        )
        assert both.is_below(alone * mpq(21, 20))


def test_a_huge_count_at_a_high_weight_is_not_taken_for_negligible():
    counts = {16: 1, 128: 2**100}
    problem = Problem(pb.Spectrum(256, 128, counts, known_up_to=128))
    cosets = coset_caps(polar_structure(pb.code("polar:256,128")._source))
    value = union_part(problem, Channel(256, 128, Snr(exact(1)), 20), cosets)
    assert meets(value, oracle.bound("union", 256, 128, counts, 1, bits=60))


def genie_values(q, u, clip):
    """The decoder's value for each bit of u, for many frames, when it is told the earlier bits."""
    if not (half := q.shape[1] // 2):
        return q
    a, b = q[:, :half], q[:, half:]
    first = genie_values(np.sign(a * b) * np.minimum(abs(a), abs(b)), u[:, :half], clip)
    signs = 1 - 2 * (u[:, :half] @ kernel(half) % 2)
    return np.hstack([first, genie_values(np.clip(b + signs * a, -clip, clip), u[:, half:], clip)])


@pytest.mark.parametrize(
    "code",
    [
        pb.code("pac:16,6,order=5g,crc=0b111"),
        pb.code("nr-polar:28,12"),
        pb.code("nr-polar:50,12"),
        pb.code("nr-polar:70,12,shorten=2").punctured([20, 21, 40]),
    ],
    ids=["precoded", "shortened", "punctured", "repeated and cut"],
)
def test_a_simulated_decoder_errs_as_each_term_says(code):
    """Random words are sent, so this also tests that the zero word may stand for them all."""
    (part,) = polar_parts(code._source)
    segment, frames, clip, random = part.segment(), 6000, 4, np.random.default_rng(0)
    basis = np.array([[word >> j & 1 for j in range(part.n)] for word in part.words])
    x = random.integers(0, 2, (frames, code.k)) @ basis % 2
    y = 1 - 2 * x[:, part.sent] + random.normal(0, (2 * code.k / code.n) ** -0.5, (frames, code.n))
    q = np.clip(np.rint(y @ np.eye(part.n)[part.sent] * 2), -clip, clip).astype(int)
    q[:, sorted(part.shortened)] = clip
    u = x @ kernel(part.n) % 2
    margins = genie_values(q, u, clip) * (1 - 2 * u)
    rates = ((margins < 0) + (margins == 0) / 2).mean(axis=0)
    channel, decoder = Channel(code.n, code.k, Snr(exact(0)), 12), Decoder(mpq(1, 2), clip)
    for i in segment.free:
        alone = [PolarSegment((i,), segment.times)]
        term = float(round_down(successive_cancellation_at(alone, channel, decoder, 20), 4))
        assert abs(rates[i] - term) < 4 * (term / frames) ** 0.5 + 1 / frames
