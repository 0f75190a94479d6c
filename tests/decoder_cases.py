"""Random comparisons with the oracle of the bounds that come from real decoders."""

import random
from unittest.mock import patch

from gmpy2 import mpq

import precise_bounds as pb
from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import bits_for
from precise_bounds.bounds import hard_decisions, successive_cancellation
from precise_bounds.bounds.cancellation_union import cancellation_union
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.parameters.successive_cancellation import Decoder
from precise_bounds.bounds.problem import Problem
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.effort import QUICK
from tests.chosen_cases import written_caps
from tests.codes.random_polar import random_code as random_polar
from tests.oracle import chosen, decoders
from tests.random_cases import (
    assert_encloses,
    random_code,
    random_decibels,
    random_digits,
    random_ensemble,
)


def uncounted(code, effort=QUICK):
    """The problem of a code of which no word has been counted."""
    spectrum = pb.Spectrum(code.n, code.k, {}, known_up_to=0)
    return Problem(Knowledge(spectrum, code._source, effort))


def check_any_decoder(seed):
    """Any structure, step, clip and depth, at so few bits that no spare one hides a fault."""
    rng = random.Random(seed)
    segments, generator = random_polar(rng)
    k, n = len(generator), max(generator.shape)
    db = mpq(rng.randint(-16, 160), 8) if rng.random() < 0.8 else random_decibels(rng)
    decoder = Decoder(mpq(rng.randint(1, 12), 8), rng.randint(1, 5))
    channel = Channel(n, k, Snr(exact(db)), rng.choice([2, 6, 12, 40]))
    spare = {"_GUARD_BITS": rng.choice([-3, 0, 4]), "_SKIPPING_BITS": rng.choice([-50, -9, 4])}
    with patch.multiple(successive_cancellation, _LEAST_SKIPPED=2, **spare):
        value = successive_cancellation.successive_cancellation_at(
            segments, channel, decoder, rng.choice([None, 0, 3, 30])
        )
    choices = {**decoder.choices(), "segments": [segment.to_json() for segment in segments]}
    ball = decoders.successive_cancellation(n, k, db, choices, channel.bits + 60)
    assert_encloses(enclose(value, 1), ball, (n, k, db, choices))
    return "successive-cancellation, any parameters"


def check_reported_decoder(seed):
    """A named code at the parameters chosen for it. The first attempt must be narrow enough."""
    rng = random.Random(seed)
    n = 2 ** rng.randint(0, 4)
    k = rng.randint(1, n)
    crc = ",crc=0b11" if k < n else ""
    options = rng.choice(["", crc, ",conv=1011", f",shorten={rng.randrange(k)}"])
    code = pb.code(f"polar:{n},{k}{options}")
    n, k = code.n, code.k
    db = random_decibels(rng) if n < 9 else mpq(rng.randint(0, 64), 8)
    bits = bits_for(rng.choice([1, 6, rng.randint(1, 60)]))
    channel = Channel(n, k, Snr(exact(db)), bits)
    if (name := rng.choice(["successive-cancellation", "cancellation-union"])).endswith("union"):
        spectrum = code.spectrum(max_weight=rng.randint(1, n))
        problem = Problem(Knowledge(spectrum, code._source, QUICK), cap=True)
        value = cancellation_union(problem)(channel)
        counts = {d: a for d, a in spectrum.counts.items() if d} | written_caps(value.choices)
        ball = decoders.cancellation_union(n, k, counts, db, value.choices, bits + 30)
    else:
        value = successive_cancellation.successive_cancellation(uncounted(code))(channel)
        ball = decoders.successive_cancellation(n, k, db, value.choices, bits + 30)
    context = (name, code, str(db), bits, value.choices)
    assert value.interval.accuracy >= bits, context
    assert_encloses(enclose(value.interval, 1), ball, context)
    return f"{name}, as reported"


def check_hard_decisions(seed):
    """Both bounds, for a whole or a cut spectrum. The caps come back from `choices`."""
    rng = random.Random(seed)
    whole = (random_code if rng.random() < 0.7 else random_ensemble)(rng, 20)
    spectrum = whole.truncated(rng.randint(0, whole.n)) if rng.random() < 0.3 else whole
    n, k, known, db = spectrum.n, spectrum.k, spectrum.known_up_to, random_decibels(rng)
    bits = rng.choice([rng.randint(2, 12), bits_for(random_digits(rng))])
    channel, counts = Channel(n, k, Snr(exact(db)), bits), dict(list(spectrum.counts.items())[1:])
    value = hard_decisions.hard_decision(Problem(spectrum, cap=True))(channel)
    caps = {} if known is None else chosen.caps(n, k, counts, known, spectrum.ensemble)
    pairs = [
        (value, decoders.hard_decision(n, k, counts | rest, db, bits + 60))
        for rest in (caps, written_caps(value.choices))
    ]
    if not spectrum.ensemble:
        value = hard_decisions.bounded_distance(Problem(spectrum))(channel)
        assert value.choices["t"] == (min(counts, default=(known or 0) + 1) - 1) // 2
        pairs.append((value, decoders.bounded_distance(n, k, db, value.choices, bits + 60)))
    for value, ball in pairs:
        assert value.interval.accuracy >= bits, (spectrum, str(db), bits)
        assert_encloses(enclose(value.interval, 1), ball, (spectrum, str(db), bits))
    return "hard decisions"
