"""What `export` writes is the code itself, to us and to other programs."""

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import precise_bounds as pb
from precise_bounds.cli import main

FORMATS = ["alist", "txt", "npy", "npz", "mat"]
CODES = ["pac:32,16", "nr-ldpc:60,20", "nr-ldpc:250,24", "ccsds:128,64,shorten=3", "spc:3"]


def same_words(one, other):
    sizes = (one.n, one.k) == (other.n, other.k)
    return sizes and not (one.generator_matrix().astype(int) @ other.check_matrix().T % 2).any()


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", CODES)
def test_each_matrix_is_read_back_with_no_option(name, format, tmp_path):
    code, path = pb.code(name), tmp_path / f"out.{format}"
    pb.export(code, "generator", path)
    assert np.array_equal(pb.code(path).generator_matrix(), code.generator_matrix())
    pb.export(code, "check", path)
    assert same_words(pb.code(path), code)


@pytest.mark.parametrize("format", FORMATS)
def test_a_long_list_of_unsent_positions_is_read_whole(format, tmp_path):
    code = pb.code("wifi:1944,972").punctured(range(973, 1944, 3))
    pb.export(code, "check", path := tmp_path / f"out.{format}")
    assert pb.code(path)._source.sparse_checks().sent == code._source.sparse_checks().sent


def test_other_programs_read_the_sparse_matrix_from_before_puncturing(tmp_path):
    for format in FORMATS:
        about = pb.export("nr-ldpc:256,128", "check", tmp_path / f"h.{format}")
    dense = np.loadtxt(tmp_path / "h.txt")
    assert dense.shape == (172, 300) and dense.sum(axis=1).max() <= 10  # as in base graph 2
    assert "The columns that are sent: 44:299" in about
    assert np.array_equal(np.load(tmp_path / "h.npy"), dense)
    assert np.array_equal(scipy.sparse.load_npz(tmp_path / "h.npz").toarray(), dense)
    saved = scipy.io.loadmat(tmp_path / "h.mat")
    assert np.array_equal(saved["H"].toarray(), dense)
    assert saved["sent"].ravel().tolist() == list(range(44, 300))
    scipy.io.savemat(tmp_path / "again.mat", {name: saved[name] for name in ("H", "sent")})
    with pytest.raises(pb.InputError, match="sent was passed over"):
        pb.code(tmp_path / "again.mat")


@pytest.mark.parametrize("format", FORMATS[1:])
def test_frozen_positions_give_the_same_code(format, tmp_path):
    pb.export("polar:64,20,crc=0x13", "frozen", path := tmp_path / f"f.{format}")
    again = pb.code(f"polar:64,20,crc=0x13,frozen={path}")
    assert np.array_equal(
        again.generator_matrix(), pb.code("polar:64,20,crc=0x13").generator_matrix()
    )
    with pytest.raises(pb.InputError, match="frozen="):
        pb.code(path)


def test_a_list_of_words_says_whether_it_is_complete(tmp_path):
    path, golay = tmp_path / "words.npy", pb.code("golay:23,12", max_weight=8)
    assert [line for line in pb.export(golay, "words", path) if "list" in line] == [
        "The list of weight 7 is complete, with 253 words.",
        "The list of weight 8 is complete, with 506 words.",
    ]
    words = np.load(path).astype(int)
    assert len(np.unique(words, axis=0)) == 759 and not (words @ golay.check_matrix().T % 2).any()
    with pytest.raises(pb.InputError, match="codewords only"):
        pb.code(path, matrix="generator")


def test_the_words_behind_an_error_floor(tmp_path):
    about = pb.export("wifi:648,324", "words", tmp_path / "floor.txt")
    assert "The list of weight 15 is not known to be complete, with 27 words." in about
    assert np.loadtxt(tmp_path / "floor.txt").sum(axis=1).tolist() == [15] * 27


def test_a_bracket_says_what_is_known_of_the_minimum_distance():
    notes = pb.bracket(pb.code("ccsds:128,64", max_weight=8), 9, digits=2).notes
    assert any("at most 14: a search found 16 words of weight 14" in note for note in notes)


@pytest.mark.parametrize(
    ("code", "part", "name", "cause"),
    [
        ("random:8,4", "check", "h.txt", "specific code"),
        ("bch:15,7", "frozen", "f.txt", "frozen positions"),
        ("polar:8,4", "frozen", "f.alist", "holds a matrix"),
        ("bch:15,7", "parity", "h.txt", "generator, check"),
        ("bch:15,7", "check", "h.csv", "alist"),
        ("rm:3,3", "check", "h.txt", "no checks"),
    ],
)
def test_refusals_leave_no_file(code, part, name, cause, tmp_path):
    with pytest.raises(pb.InputError, match=cause):
        pb.export(code, part, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_command_does_not_replace_its_input(tmp_path, capsys):
    pb.export("hamming:7,4", "check", path := tmp_path / "h.alist")
    with pytest.raises(SystemExit):
        main(["export", str(path), "--part", "generator", "-o", str(path)])
    assert "also an input" in capsys.readouterr().err


def test_plot_takes_a_codes_name():
    from matplotlib.figure import Figure

    ax = Figure().add_subplot()
    pb.plot("hamming:7,4", ax=ax, ebn0_db=[2, 4], bounds="union", effort="quick")
    assert set(ax.get_legend_handles_labels()[1]) == {"Union bound", "ML bracket"}


@pytest.mark.parametrize("format", FORMATS)
def test_an_accepted_doubt_is_still_stated_when_the_matrix_is_read_back(format, tmp_path):
    with pytest.warns(pb.ReadingWarning):
        pb.export("crc:48,0x1021", "check", tmp_path / f"H.{format}", accept_reading=True)
    assert "doubt accepted" in pb.code(tmp_path / f"H.{format}").reading


@pytest.mark.parametrize("space", ["\N{NO-BREAK SPACE}", "\N{NARROW NO-BREAK SPACE}"])
def test_no_break_spaces_do_not_hide_the_unsent_positions(space, tmp_path):
    pb.export("nr-ldpc:60,20", "check", path := tmp_path / "h.txt")
    clean = pb.code(path).generator_matrix()
    text = path.read_text().replace("are not sent", f"are{space}not sent")
    path.write_text(text, encoding="utf-8")
    assert clean.shape == (20, 60) and np.array_equal(pb.code(path).generator_matrix(), clean)
