"""Quasi-cyclic tables, polar orders and frozen sets, and MATLAB's blocks of columns."""

from pathlib import Path

import numpy as np
import pytest

import precise_bounds as pb
from tests.helpers import doubted

pytestmark = pytest.mark.filterwarnings("error::precise_bounds.errors.ReadingWarning")
CASES = Path(__file__).parents[1] / "cases"
BASE = [[0, 1, -1, 2, 0, -1], [3, -1, 4, 0, 0, 0], [-1, 2, 1, 3, -1, 0]]
LIFTED = np.block([[np.roll(np.eye(5, dtype=int), s, 1) * (s >= 0) for s in row] for row in BASE])
TABLE = "\n".join(" ".join(map(str, row)) for row in BASE)


@pytest.fixture
def file(tmp_path):
    def file(text, name="input"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return file


def low_counts(code, *weights):
    return code.n, code.k, *(code.spectrum()[d] for d in weights)


def test_every_form_of_a_base_graph_is_the_lifted_matrix(file):
    texts = [
        TABLE.replace("-1", "-"),
        TABLE.replace(" ", ";").replace("-", "−"),
        f"B = [{TABLE.replace(chr(10), '; ')}];",
        repr(np.array(BASE, dtype=np.int16)),
        str(np.array(BASE) * 1.0),
    ]
    sources = [CASES / "qc-base-graph.txt", BASE, np.array(BASE)]
    sources += [file(text, f"table{i}") for i, text in enumerate(texts)]
    expected = pb.code(LIFTED, matrix="check").generator_matrix()
    for source in sources:
        assert np.array_equal(pb.code(source, lifting=5).generator_matrix(), expected)
        with pytest.raises(pb.InputError, match="`lifting="):
            pb.code(source)
    headed = pb.code(CASES / "qc-header.qc")
    assert np.array_equal(headed.generator_matrix(), expected)
    assert low_counts(headed, 4, 5) == (30, 15, 5, 20)
    assert headed.reading == "read as a check matrix lifted by 5"


def test_the_shift_of_every_block_is_a_symmetry():
    code = pb.code(BASE, lifting=5)
    (image,) = code._source.symmetries()
    assert image[:6] == [1, 2, 3, 4, 0, 6]
    assert not (LIFTED @ code.generator_matrix()[:, image].T % 2).any()


@pytest.mark.parametrize("puncture", ["25:29", "25, 26:2:28,27,29", range(25, 30), np.r_[25:30]])
def test_puncturing(puncture):
    own = pb.code(CASES / "qc-punctured.qc", n=25)
    assert low_counts(own, 3, 4) == (25, 15, 10, 15)
    assert pb.code(LIFTED, matrix="check", puncture=puncture).spectrum() == own.spectrum()


def test_a_named_code_is_punctured_too():
    assert pb.code("golay:24,12", puncture=23).spectrum() == pb.code("golay:23,12").spectrum()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("6 3 5\n" + TABLE, {"lifting": 4}, "lifting size is 5"),
        ("6 4 5\n" + TABLE, {}, "cut short"),
        ("6 2 5\n" + TABLE, {}, "only a row of 1"),
        ("x" + TABLE[1:], {"lifting": 5}, "a title or a row"),
        ("0,,-1,2\n3,,4,0", {"lifting": 5}, "empty cell"),
        (TABLE + " 0", {"lifting": 5}, "row 3"),
        (TABLE.replace("4", "-2"), {"lifting": 5}, "not -2"),
        (TABLE.replace("4", "x"), {"lifting": 5}, "whole shifts"),
        (TABLE, {"lifting": 50_000}, "past the limit"),
        ("6 3 999999999\n" + TABLE, {}, "past the limit"),
        (TABLE, {"lifting": 0}, "from 1 to"),
        (TABLE, {"lifting": 5, "puncture": "30"}, "29"),
        (TABLE, {"lifting": 5, "puncture": "0:999999999"}, "from 0 to"),
        (TABLE, {"lifting": 5, "puncture": "4:0"}, "0:15"),
        (TABLE, {"lifting": 5, "puncture": "110/101"}, "in its name"),
        (TABLE, {"lifting": 5, "puncture": [1, 1, 0]}, "not a pattern"),
        (TABLE, {"lifting": 5, "variable": "B"}, "no variables"),
        ('{"counts": [1, 1]}', {"lifting": 5}, "leave it out"),
        ("8\nawgn\n*\n7 6 5 3 4 2 1 0", {}, "`k="),
        ("8\nawgn\n*\n7 6 5 3 4 2 1", {"k": 4}, "cut short"),
        ("8\nawgn\n*\n7 6 5 3 4 2 1 0", {"k": 9}, "between 1 and"),
        ("H =\nColumns 1 and 2\n1 1\n0 1\nColumn 3\n1", {}, "cut short"),
        ("H =\nColumns 1 and 2\n1 1\nColumn 4\n1", {}, "cut short"),
    ],
)
def test_bad_files_and_options_are_told_the_fix(file, text, options, message):
    with pytest.raises(pb.InputError, match=message):
        pb.code(file(text), **options)


@pytest.mark.parametrize(
    ("text", "size", "message"),
    [(TABLE, 3, "modulo 3"), ("# Z = 5\n" + TABLE, 7, "for 5"), ("1 1 0 1\n0 1 1 1", 5, "proto")],
)
def test_shifts_that_may_be_for_another_size(file, text, size, message):
    doubted(pb.code, file(text), lifting=size, match=message)


def test_real_base_graphs(shared):
    folder = shared / "data/matrices"
    table, shifts = folder / "sionna_5G_bg2.csv", folder / "manuts_NR_2_0_2.txt"
    first, second = (pb.code(path, lifting=2, puncture="0:3") for path in (table, shifts))
    assert (first.n, first.k) == (100, 20)
    assert np.array_equal(first.generator_matrix(), second.generator_matrix())
    assert (
        doubted(pb.code, table, lifting=15, match='`puncture="0:29"`').n
        == pb.code(table, lifting=15, puncture="none").n
        == 780
    )
    with pytest.raises(pb.InputError, match="16 or 18"):
        pb.code(table, lifting=17)
    found = pb.code(folder / "aff3ct_AR4JA_4096_8192.qc")
    assert (found.n, found.k) == (8192, 4096)


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "polar-order.pc").read_text(),
        "8\nawgn\n0.435\n7 6 5 3 4 2 1 0",
        "8\nbec\n1\n7 6 5 3 4 2 1 0",
        "0\n1\n2\n4\n3\n5\n6\n7",
        "Q = [1, 2, 3, 5, 4, 6, 7, 8];",
        "0 1 2 4 8 3 5 9 6 10 12 7 11 13 14 15",
    ],
)
def test_a_polar_order_either_way_round(file, text):
    found = pb.code(file(text), n=8, k=4)
    assert low_counts(found, 4) == (8, 4, 14) and "polar order" in found.reading


def test_the_real_5g_order(shared):
    expected = pb.code("polar:128,64").generator_matrix()
    for path in ("data/matrices/aff3ct_5G_N_1024.pc", "standards/nr_polar_reliability.txt"):
        assert np.array_equal(
            pb.code(shared / path, n=128, k=64, systematic=False).generator_matrix(), expected
        )


@pytest.mark.parametrize(
    "text",
    [
        "0 1 2 4",
        "F = [4 2 1 0];",
        "frozen\n4\n2\n1\n0",
        "[1, 1, 1, 0, 1, 0, 0, 0]",
        "11101000",
        "{0, 1, 2, 4}",
    ],
)
def test_frozen_sets(file, text):
    assert low_counts(pb.code(f"polar:8,4,frozen={file(text)}"), 4) == (8, 4, 14)


def test_frozen_sets_that_may_mean_something_else(file, tmp_path):
    np.save(tmp_path / "mask.npy", np.array([0, 0, 0, 1, 0, 1, 1, 1], bool))
    signs = {tmp_path / "mask.npy": "info=", file("1 2 3 5"): "counts from 1"}
    for path, message in signs.items():
        doubted(pb.code, f"polar:8,4,frozen={path}", match=message)
    with pytest.raises(pb.InputError, match="from 0 to 7"):
        pb.code(f"polar:8,4,frozen={file('4 6 7 8')}")


def test_blocks_of_columns():
    assert pb.code(CASES / "column-blocks.txt").spectrum() == pb.code("hamming:15,11").spectrum()
