"""The caps in a result's `choices`."""

from gmpy2 import mpq

import precise_bounds as pb
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.written_caps import WrittenCaps
from tests import chosen_cases as cases
from tests.oracle import chosen
from tests.random_cases import assert_encloses


def test_a_capped_soft_list_reports_the_caps_that_it_took():
    spectrum = pb.code("hamming:7,4").spectrum(max_weight=3)
    result = pb.evaluate(spectrum, "soft-list", 3, digits=8, effort="quick")
    counts = {3: 7} | cases.written_caps(result.choices)
    assert result.choices["known_up_to"] == 3 and counts[4] >= 7
    assert_encloses(result.enclosure, chosen.soft_list(7, 4, counts, 3, result.choices, 50))


def test_a_huge_cap_is_written_rounded_up():
    problem = Problem(pb.Spectrum(8192, 8000, {}, known_up_to=2), cap=True)
    written = WrittenCaps(problem).choices(1000)["caps"]
    assert list(written) == [str(w) for w in range(3, 1001)] and len(written["1000"]) < 60
    for shell in problem.shells[:998:97]:
        assert 0 <= mpq(written[str(shell.d)]) - shell.words <= shell.words // 10**40
