import pytest

import precise_bounds as pb


@pytest.mark.parametrize(
    ("code", "options", "name", "reason"),
    [
        ("random:10,5", {}, "triplet", "ensemble"),
        ("random:10,5", {}, "de-caen", "ensemble"),
        (pb.code("golay:24,12", max_weight=12), {}, "union", "partial sum"),
        (pb.code("golay:24,12", max_weight=12), {}, "divsalar", "partial sum"),
        (pb.code("golay:24,12", max_weight=6), {}, "de-caen", "minimum weight"),
        ("bch:15,7", {"error": "bit"}, "refined-tsb", "word errors only"),
        ("bch:15,7", {"error": "bit"}, "sphere-packing", "word errors only"),
    ],
)
def test_a_bound_that_does_not_apply_names_those_that_do(code, options, name, reason):
    with pytest.raises(pb.InputError, match=reason) as refusal:
        pb.evaluate(code, name, 3, **options)
    offered = str(refusal.value).partition("Use one of: ")[2].split(", ")
    assert name not in offered and len(pb.table(code, offered, 3, digits=3, **options)) > 3


def test_a_misspelt_name_gets_the_nearest():
    with pytest.raises(pb.InputError, match="Did you mean divsalar"):
        pb.evaluate("hamming:7,4", "divsaler", 3)


def union(subcode, sigma):
    return sum(a * pb.q_function((d / sigma**2).sqrt()) for d, a in subcode.counts.items())


@pytest.mark.parametrize("monotone", [False, True])
@pytest.mark.parametrize("db", [0, 3, 60])
def test_proposition_1_of_a_users_union_bound_is_theorem_1(db, monotone):
    names = [pb.refine(union, monotone=monotone), "truncated-union"]
    refined, theorem = pb.table("bch:31,21", names, db, digits=40)
    assert (refined.bound, refined.text) == ("refined-union", theorem.text)


def test_a_users_bound_need_not_rise_with_the_subcode():
    def erratic(subcode, sigma):
        return union(subcode, sigma) + int(max(subcode.counts) != 16)

    result = pb.evaluate("golay:24,12", pb.refine(erratic), 6)
    assert result.d_star == 11 and result.value < 1e-4


def test_a_users_bound_that_is_no_probability_is_refused():
    for value, cause in ((-1, "negative"), (None, "real number")):
        with pytest.raises(pb.InputError, match=cause):
            pb.evaluate("hamming:7,4", pb.refine(lambda *_, value=value: value), 3)


@pytest.mark.parametrize("monotone", [False, True])
def test_a_users_bound_is_never_given_caps_for_counts(monotone):
    def of_real_counts(subcode, sigma):
        assert dict(subcode.counts) == {8: 759}
        return union(subcode, sigma)

    cut = pb.code("golay:24,12", max_weight=8)
    result = pb.evaluate(cut, pb.refine(of_real_counts, monotone=monotone), 6, cap=True)
    assert not result.capped and result.text == pb.evaluate(cut, "truncated-union", 6).text
