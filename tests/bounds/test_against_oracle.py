import pytest

import precise_bounds as pb
from tests import oracle
from tests.oracle import quadrature
from tests.random_cases import assert_encloses, assert_narrow, check_bound


@pytest.mark.parametrize("name", [*oracle.BOUND_NAMES, "best"])
def test_random_cases(name):
    for seed in range(150 if name in oracle.GAIN_NAMES else 50):
        assert check_bound(f"{name} {seed}", [name]) == name


@pytest.mark.parametrize("name", ["improved-union", "list"])
@pytest.mark.parametrize("db", [-6, 1, 3])
def test_a_long_code_where_the_binomial_factors_are_tiny(name, db):
    spectrum = pb.code("random:240,120").spectrum()
    result = pb.evaluate(spectrum, name, db, digits=25)
    assert_narrow(result.enclosure)
    assert_encloses(result.enclosure, oracle.bound(name, 240, 120, spectrum.counts, db, bits=150))


@pytest.mark.parametrize(
    ("name", "max_weight"),
    [("golay:24,12", None), ("bch:31,16", 12), ("random:15,9", None), ("simplex:31,5", None)],
)
@pytest.mark.parametrize("db", [-2, 4])
def test_the_series_against_quadrature(name, max_weight, db):
    spectrum = pb.code(name).spectrum(max_weight=max_weight)
    n, k, counts = spectrum.n, spectrum.k, {d: a for d, a in spectrum.counts.items() if d}
    expected = {
        "sphere": quadrature.sphere(n, k, counts, db, max_weight),
        "tsb": quadrature.tangential_sphere(n, k, counts, db, max_weight),
        "sphere-packing": quadrature.sphere_packing(n, k, db),
    }
    for row in pb.table(spectrum, expected, db):
        assert float(row.value) == pytest.approx(expected[row.bound], rel=1e-8)
