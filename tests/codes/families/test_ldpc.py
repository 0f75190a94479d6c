import numpy as np
import pytest

import precise_bounds as pb
from precise_bounds.codes.algebra.gf2 import to_bits

NAMES = [
    *(f"wifi:{n},{n * blocks // 24}" for n in (648, 1296, 1944) for blocks in (12, 16, 18, 20)),
    *(f"wimax:672,{size}" for size in ("336", "448,variant=A", "448,variant=B", "504,variant=A")),
    *(f"wimax:672,{size}" for size in ("504,variant=B", "560,variant=68")),
    *("nr-ldpc:160,80,bg=1", "nr-ldpc:1760,704,bg=1", "nr-ldpc:256,128", "nr-ldpc:144,48"),
]


@pytest.mark.parametrize("name", NAMES)
def test_the_graph_has_no_short_cycles_and_its_symmetry_keeps_the_code(name):
    code = pb.code(name)
    rows, columns, sent = code._source.sparse_checks()
    checks = to_bits(rows, columns).astype(np.float32)
    if not name.startswith(("nr", "wimax")):
        assert np.triu(checks @ checks.T, 1).max() <= 1 + (name in SHORT_CYCLES)
        assert np.array_equal(code.generator_matrix()[:, : code.k], np.eye(code.k))
    generator, duals = (
        x.astype(np.float32) for x in (code.generator_matrix(), code.check_matrix())
    )
    for image in code._source.symmetries():
        assert not (generator[:, image] @ duals.T % 2).any()
    assert len(sent) == code.n
    assert bool(code._source.symmetries()) == (name != "nr-ldpc:256,128")


SHORT_CYCLES = {"wifi:648,486", "wifi:1296,864", "wifi:1944,1296"}


def test_wimax_is_the_code_of_a_published_alist(shared):
    published = pb.code(shared / "data/matrices/aff3ct_WIMAX_288_576.alist")
    mirrored = [j - j % 24 + -j % 24 for j in range(576)]  # its circulants shift to the left
    words = pb.code("wimax:576,288").generator_matrix()[:, mirrored].astype(np.float32)
    assert published.k == 288 and not (words @ published.check_matrix().T % 2).any()


def test_a_short_5g_code_has_its_known_counts():
    assert dict(pb.code("nr-ldpc:60,20").spectrum(max_weight=11).counts) == {
        0: 1,
        9: 4,
        10: 4,
        11: 4,
    }


def test_5g_goes_around_its_buffer_again():
    generator = pb.code("nr-ldpc:400,24").generator_matrix()  # Z = 4, and the buffer has 184 bits
    assert np.array_equal(generator[:, 184:], generator[:, :216])
    assert np.array_equal(generator[8:, :16], np.eye(16))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("wifi:640,320", "wifi:648,324"),
        ("wifi:648,500", "wifi:648,486 or wifi:648,540"),
        ("wimax:576,384", "variant=A or variant=B"),
        ("wimax:576,480,variant=A", "variant=50 or variant=68"),
        ("wimax:576,288,variant=A", "leave out"),
        ("nr-ldpc:30000,9000", "8448"),
        ("nr-ldpc:100,100", "raise E"),
    ],
)
def test_a_wrong_size_gets_the_right_ones(name, cause):
    with pytest.raises(pb.InputError, match=cause):
        pb.code(name)
