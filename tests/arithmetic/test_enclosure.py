import dataclasses
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import gmpy2
import mpmath
import pytest
from flint import arb, ctx

import precise_bounds as pb
from tests import oracle


def test_arithmetic_stays_proven():
    q = pb.q_function(1, digits=40)
    result = ((2 - q) * q / 3 + 1 / q - "0.5").sqrt().log().exp() ** 3
    with ctx.workprec(400):
        truth = oracle.q_function(1, 400)
        truth = ((2 - truth) * truth / 3 + 1 / truth - arb(1) / 2).sqrt() ** 3
    assert oracle.overlaps(result.lower, result.upper, truth)
    assert str(result).split(", ")[0][1:38] == str(result).split(", ")[1][:37]


def test_membership():
    half = pb.q_function(0)
    assert "0.5" in half and Fraction(1, 2) + Fraction(1, 10**99) not in half
    assert pb.q_function(1, digits=40) in pb.q_function(1, digits=5)


def test_comparisons_are_proven_or_refused():
    q = pb.q_function(3)
    assert q < 0.1 and q > pb.q_function(4) and not q < 0 and not pb.q_function(0) > "0.5"
    with pytest.raises(pb.InputError, match="more digits"):
        sorted([q, pb.q_function(3)])


def test_impossible_operations_are_refused():
    q = pb.q_function(1)
    for operation in ((q - 1).sqrt, (q - q).log, lambda: 1 / (q - q), (q * "1e99").exp):
        with pytest.raises(pb.InputError):
            operation()


@pytest.mark.parametrize("ends", [(1, "inf"), (2, 1), ("nan", 1)])
def test_ends_that_enclose_nothing_are_refused(ends):
    with pytest.raises(pb.InputError):
        pb.Enclosure(*map(mpmath.mpf, ends), 5)


def test_enclosures_are_immutable_and_pickle_whole():
    q = pb.q_function("1e6", digits=200)
    copy = pickle.loads(pickle.dumps(q))
    assert copy == q and copy.lower._mpf_ == q.lower._mpf_ and hash(copy) == hash(q)
    assert isinstance(q.lower, mpmath.mpf) and "10^{-217147240959}" in q._repr_latex_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        q.lower = q.upper


def work(digits):
    return (
        pb.triplet_error(3, "1.5", digits=digits),
        pb.evaluate("hamming:7,4", "best", "2.5", digits=digits),
    )


def test_global_precision_is_neither_read_nor_changed():
    expected = work(30)
    with mpmath.workprec(3), gmpy2.context(precision=3):
        assert work(30) == expected and str(work(30)[1]) == str(expected[1])
        assert (mpmath.mp.prec, gmpy2.get_context().precision) == (3, 3)


def test_threads_at_different_precisions_do_not_meet():
    digits = [5, 90, 17, 60, 33, 2] * 2
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(work, digits)) == list(map(work, digits))
