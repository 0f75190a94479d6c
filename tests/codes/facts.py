"""What a small code claims of itself, held against its words."""

import numpy as np

from precise_bounds.codes.algebra.gf2 import to_bits
from tests.codes.brute_force import brute_counts, brute_iowe


def assert_automorphisms(found):
    generator, checks = found.generator_matrix().astype(int), found.check_matrix().astype(int)
    for image in found._source.symmetries():
        assert sorted(image) == list(range(found.n))
        moved = np.empty_like(generator)
        moved[:, image] = generator
        assert not (moved @ checks.T % 2).any()


def assert_facts(found):
    """The spectrum, the checks, the distance bound, the supercodes and the symmetries."""
    generator, checks = found.generator_matrix(), found.check_matrix()
    assert generator.shape == (found.k, found.n)
    assert checks.shape == (found.n - found.k, found.n)
    assert not (generator.astype(int) @ checks.T % 2).any()
    counts = brute_counts(generator)
    assert counts[0] == 1
    assert found.spectrum().counts == counts
    assert found.spectrum(iowe=True).iowe == brute_iowe(generator)
    assert found._source.distance_bound() <= min(d for d in counts if d)
    for larger in found._source.supercodes():
        rows = to_bits(larger.generator_rows(), larger.n).astype(int)
        caps = larger.plan(larger.n, False).count(None)
        assert len(rows) == larger.k
        assert all(count <= caps[d] for d, count in counts.items())
        assert larger.distance_bound() <= min(d for d in caps if d and caps[d])
        if larger.n == found.n:
            assert not (generator @ to_bits(larger.check_rows(), larger.n).T % 2).any()
    assert_automorphisms(found)
