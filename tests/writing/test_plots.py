import math
import re
from dataclasses import replace

import matplotlib
import pytest

from precise_bounds.errors import InputError
from precise_bounds.results.chart import Band, Chart, Curve, Samples
from precise_bounds.writing import plots

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # a missing glyph, a failed layout

X = [0.0, 1.0, 2.0]
CHART = Chart(
    "50%_a&b$.wd $x^$ 中\x00",
    "$E_b/N_0$ (dB)",
    "probability",
    [Curve("_first", X, [11, -1, -4], "upper"), Curve("$\\no$", X, [-1, -2, -math.inf], "lower")],
    [Band("bracket", X, [-1, -2, -math.inf], [0, -1, -4])],
    [Samples("ML", [1, 2], [-1.5, -math.inf], [-1.6, -math.inf], [-1.4, -3])],
)


@pytest.mark.parametrize(
    ("name", "start"), [("a.pdf", b"%PDF"), ("a.SVG", b"<?xml"), ("a.png", b"\x89PNG")]
)
def test_bytes_depend_on_the_chart_alone(tmp_path, monkeypatch, name, start):
    path = tmp_path / name
    plots.draw(CHART, path)
    first = path.read_bytes()
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "red"}):
        before = dict(matplotlib.rcParams.copy().items())
        plots.draw(CHART, path)
        assert dict(matplotlib.rcParams.copy().items()) == before
    assert path.read_bytes() == first
    assert first.startswith(start)
    assert b"/Type3" not in first


def test_a_band_of_one_point_is_a_bar():
    chart = replace(CHART, curves=[], samples=[], bands=[Band("bracket", [3.0], [-2], [-1])])
    (bar,) = plots._figure(chart).axes[0].lines
    assert bar.get_xydata().tolist() == [[3, -2], [3, -1]]


def test_users_text_is_shown_as_it_is(tmp_path):
    plots.draw(CHART, tmp_path / "a.svg")
    texts = re.findall(r"<!-- (.*) -->", (tmp_path / "a.svg").read_text())
    assert {"_first", "$\\no$", r"50%_a&amp;b$.wd $x^$ (U+4E2D)\x00"} <= set(texts)


def test_the_axis_covers_the_data_up_to_the_clip():
    assert plots._limits(CHART) == pytest.approx((-4.45, 11.45))
    assert plots._limits(replace(CHART, y_top=0)) == pytest.approx((-4.12, 0.12))
    assert plots._limits(replace(CHART, y_top=-9)) == plots._limits(CHART)


@pytest.mark.parametrize("heights", [[0, -2419642], [-1, -1e20], [-1e20], [0, 0], [-0.3, -0.31]])
def test_any_range_gets_a_labelled_axis(heights):
    chart = Chart("", "", "", [Curve("a", X[: len(heights)], heights)])
    (axes,) = plots._figure(chart).axes
    bottom, top = axes.get_ylim()
    assert bottom < min(heights) <= max(heights) < top
    assert sum(bottom <= tick <= top for tick in axes.get_yticks()) >= 2


def test_coinciding_curves_differ_without_colour():
    x = list(range(60))
    chart = Chart("", "", "", [Curve(str(i), x, x, "upper") for i in range(8)])
    lines = plots._figure(chart).axes[0].lines
    assert len({line.get_marker() for line in lines}) == 8
    assert len({line.get_markevery().index(True) for line in lines}) == 8


def test_refusals_leave_no_file(tmp_path):
    with pytest.raises(InputError, match=r"\.pdf, \.svg or \.png"):
        plots.draw(CHART, tmp_path / "a.jpg")
    with pytest.raises(InputError, match="nothing to draw"):
        plots.draw(Chart("", "", "", [Curve("a", [0], [-math.inf])]), tmp_path / "a.pdf")
    assert not list(tmp_path.iterdir())
