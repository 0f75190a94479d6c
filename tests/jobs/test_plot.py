import math
from dataclasses import replace
from pathlib import Path

import matplotlib
import pytest
from matplotlib.figure import Figure

import precise_bounds as pb
from precise_bounds.cli import main
from precise_bounds.jobs import plot as plotting
from precise_bounds.writing import plots
from tests.results.made import BCH, CAPPED, CONVERSE, ESTIMATE

CASES = Path(__file__).parents[1] / "cases"
SHIFT = 10 * math.log10(4 / 7)


@pytest.fixture
def drawn(monkeypatch, tmp_path, capsys):
    """The chart that a command line or a list of items gives, or else the error message."""
    charts = []
    monkeypatch.setattr(plotting, "draw", lambda chart, _: charts.append(chart))
    monkeypatch.chdir(tmp_path)
    Path("es.csv").write_text("Es/N0,FER\n0,0.1\n")
    Path("eb.csv").write_text("Eb/N0,FER\n0,0.1\n")
    Path("bare.txt").write_text("0 0.1\n")
    Path("wide.csv").write_text("x,sc,scl\n1,0.1,0.01\n")

    def run(what):
        if not isinstance(what, str):
            pb.plot(what, "f.pdf")
            return charts[-1]
        with pytest.raises(SystemExit) as stop:
            main(["plot", *what.split(), "--jobs", "1", "-o", "f.pdf"])
        return capsys.readouterr().err if stop.value.code else charts[-1]

    return run


@pytest.mark.parametrize(
    ("options", "axis", "points", "curve"),
    [
        ("--ebn0 0 --overlay es.csv", "E_b", [-SHIFT], 0),
        ("--ebn0 0 --overlay bare.txt", "E_b", [0], 0),
        ("--ebn0 0 --overlay bare.txt --overlay-snr esn0", "E_b", [-SHIFT], 0),
        ("--esn0 0 --overlay bare.txt", "E_s", [0], 0),
        ("--esn0 0 --overlay bare.txt --overlay-snr ebn0", "E_b", [0], -SHIFT),
        ("--esn0 0 --overlay eb.csv --overlay bare.txt", "E_b", [0, -SHIFT], -SHIFT),
        ("spc:3 --ebn0 0 --overlay es.csv --overlay-rate 1/10", "E_b", [10], 0),
        ("spc:3 --esn0 0 --overlay es.csv", "E_s", [0], 0),
    ],
)
def test_overlays_land_on_the_axis_that_they_are_drawn_on(drawn, options, axis, points, curve):
    chart = drawn(f"hamming:7,4 {options} --no-bracket")
    assert axis in chart.x_label and chart.curves[0].x == pytest.approx([curve])
    assert [samples.x[0] for samples in chart.samples] == pytest.approx(points)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("spc:3 --overlay es.csv", "the rates 4/7, 2/3: give it with --overlay-rate"),
        ("--overlay es.csv --overlay-rate 2", "such as 1/2"),
        ("--overlay es.csv --overlay-snr snr", "ebn0 or esn0"),
        ("--overlay es.csv --overlay eb.csv --legend A", "one for each"),
        ("--column 2", "that of --overlay options is 0"),
        ("--bound best --d-star 1", "list radius"),
    ],
)
def test_slips_are_refused(drawn, options, message):
    assert message in drawn(f"hamming:7,4 --ebn0 0 {options}")


def test_each_overlay_has_its_column_and_legend(drawn):
    each = "--overlay wide.csv --column sc --legend SC --overlay wide.csv --column 3 --legend SCL"
    chart = drawn(f"spc:3 --ebn0 0 --no-bracket --snr-column x {each}")
    assert [(s.label, s.x, s.log10_y) for s in chart.samples] == [
        ("SC", [1], [-1]),
        ("SCL", [1], [-2]),
    ]


def test_counts_give_error_bars(drawn):
    (samples,) = drawn([CASES / "counts-no-bars.log"]).samples
    assert [10**y for y in samples.log10_lower] == pytest.approx([6.2155e-3, 2.5317e-5], rel=1e-3)
    assert [10**y for y in samples.log10_upper] == pytest.approx([2.0868e-2, 5.5589e-3], rel=1e-3)


def test_legends_have_a_papers_names(drawn):
    chart = drawn([CAPPED, CONVERSE, ESTIMATE])
    assert chart.title == "BCH [63, 39]"
    assert [(curve.label, curve.role) for curve in chart.curves] == [
        ("Soft-list bound", "upper"),
        ("Meta-converse bound", "lower"),
        ("Normal approximation (estimate)", "estimate"),
    ]
    chart = drawn([CAPPED, replace(CAPPED, code=replace(BCH, name="a_b.wd"))])
    labels = ["BCH [63, 39]: soft-list bound", "a_b.wd [63, 39]: soft-list bound"]
    assert (chart.title, [curve.label for curve in chart.curves]) == ("", labels)


def test_a_code_with_a_curve_and_a_band_has_one_entry_in_the_legend(drawn):
    chart = drawn("spc:3 hamming:7,4 --ebn0 4 --bound union")
    (legend,) = plots._figure(chart).legends
    names = [text.get_text() for text in legend.get_texts()]
    assert names == ["Single-parity-check [3, 2]", "Hamming [7, 4]"]
    assert legend.get_title().get_text() == "Lines: union bound. Shaded: ML bracket."


def test_best_is_taken_from_the_bracket(drawn, monkeypatch):
    expected = math.log10(float(pb.evaluate("spc:3", "best", 4, digits=6)))
    monkeypatch.setattr(pb, "table", None)
    chart = drawn("spc:3 --ebn0 4 --bound best")
    assert chart.curves[0].log10_y == chart.bands[0].log10_upper == pytest.approx([expected])
    assert chart.curves[0].label == "Best upper bound"


def test_caps_are_passed_on_and_told(drawn, capsys):
    line = "bch:31,16 --max-weight 8 --ebn0 9 --bound list --no-bracket --effort quick"
    (plain,), advice = drawn(line).curves, capsys.readouterr().err
    (capped,), note = drawn(f"{line} --cap").curves, capsys.readouterr().err
    assert capped.log10_y[0] < plain.log10_y[0] - 1
    assert "--cap" in advice and "above 8 were not counted" in note
    assert "effort" in drawn("spc:3 --ebn0 1 --effort none")


def union(**snrs):
    return pb.table("hamming:7,4", "union", digits=4, workers=pb.Workers(jobs=1), **snrs)


def test_a_users_axes_hold_probabilities_beside_their_own(drawn):
    axes, rows = Figure().add_subplot(ylabel="BLER"), union(esn0_db="0,2")
    axes.semilogy([0, 1], [0.5, 1e-7], label="mine")
    before = dict(matplotlib.rcParams.copy().items())
    pb.plot(rows, ax=axes)
    pb.plot(pb.Overlay("eb.csv", "_$x^$", rate="1/10"), ax=axes)
    axes.figure.savefig("mine.svg")
    _, curve, points = axes.lines
    assert list(curve.get_ydata()) == pytest.approx([float(row) for row in rows])
    assert points.get_xydata().tolist() == [pytest.approx([-10, 0.1])]
    assert (axes.get_yscale(), axes.get_ylabel()) == ("log", "BLER") and axes.get_ylim()[0] < 1e-7
    assert axes.get_legend_handles_labels()[1] == ["mine", "Union bound", r" _\$x^\$"]
    assert dict(matplotlib.rcParams.copy().items()) == before


def test_axes_hold_logarithms_where_floats_cannot_follow():
    axes, deep = Figure().add_subplot(), union(ebn0_db="0,30")
    pb.plot(deep, ax=axes)
    pb.plot(union(ebn0_db="0"), ax=axes)
    assert [line.get_ydata()[-1] for line in axes.lines] == pytest.approx([-745.826, -0.468], 2e-3)
    used = Figure().add_subplot()
    used.semilogy([0], [1])
    with pytest.raises(pb.InputError, match="empty axes"):
        pb.plot(deep, ax=used)
    assert len(used.lines) == 1


@pytest.mark.parametrize("options", [{}, {"ax": Figure()}, {"path": "f.pdf", "ax": Figure().gca()}])
def test_a_plot_needs_one_place_to_go(options):
    with pytest.raises(pb.InputError, match=r"[aA]xes"):
        pb.plot(CAPPED, **options)


def test_a_figure_of_bit_errors_names_the_decoders_and_the_encoder(drawn):
    code = replace(BCH, reading="encoder $G$")
    lower, upper = (replace(x, code=code, error="bit", _decoder="ML") for x in (CONVERSE, CAPPED))
    items = [upper, replace(upper, bound="list", _decoder="bit-optimal"), pb.Bracket(lower, upper)]
    figure = plots._figure(drawn(items))
    assert [text.get_text() for text in figure.legends[0].get_texts()] == [
        "Soft-list bound (ML decoder)",
        "List bound (bit-optimal decoder)",
        "ML word decoder's bit error rate (bracket)",
    ]
    assert [text.get_text() for text in figure.axes[0].texts] == ["encoder $G$"]
    assert figure.get_figwidth() * 72.27 <= 252  # IEEEtran's column, in TeX's points


def test_a_users_axes_keep_the_readings_of_all_that_is_drawn_there():
    axes = Figure().add_subplot()
    for reading in ("design rate", "", "design rate", "check matrix"):
        pb.plot(replace(CAPPED, code=replace(BCH, reading=reading)), ax=axes)
    assert axes.get_legend().get_title().get_text() == "design rate\ncheck matrix"


@pytest.mark.parametrize(
    ("error", "notes"),
    [("word", ["encoder: ours"]), ("bit", ["encoder: ours", "encoder: another"])],
)
def test_a_simulations_encoder_is_named_beside_bit_errors(drawn, error, notes):
    simulation = replace(pb.simulate("spc:3", 0, workers=pb.Workers(jobs=1)), encoder="another")
    code = replace(simulation._code, reading="encoder: ours")
    assert drawn([replace(CAPPED, code=code, error=error), simulation]).notes == notes


def test_columns_in_memory_are_drawn_and_a_conversion_is_told(drawn):
    chart = drawn([CAPPED, {"sigma": [0.5], "FER": [0.01]}])
    (samples,), (note,) = chart.samples, chart.notes
    assert samples.log10_y == pytest.approx([-2]) and "sigma" in note
    assert samples.x == pytest.approx([10 * math.log10(2 * 63 / 39)])
    with pytest.raises(pb.LimitError, match="overlays"):
        drawn(["missing.csv"] * 1001)
