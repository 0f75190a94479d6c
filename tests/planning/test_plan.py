"""The plan is made, announced or refused before any work, and drives one measure of progress."""

import pytest

import precise_bounds as pb
from precise_bounds import cache
from precise_bounds.bounds import registry
from precise_bounds.bounds.candidates import candidates
from precise_bounds.bounds.problem import Problem
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.planning import counts
from precise_bounds.planning.plan import Request, make_plan


def plan_of(code, bounds, points=1, **options):
    rows = list(map(registry.find, bounds))
    return make_plan(pb.code(code)._counting(), rows, Request(**options), points)


@pytest.fixture
def no_slow_counts(monkeypatch):
    count = counts.Counting.__call__

    def only_if_quick(step, workers):
        assert step.seconds <= counts.NEGLIGIBLE_SECONDS, "a slow count was started"
        return count(step, workers)

    monkeypatch.setattr(counts.Counting, "__call__", only_if_quick)


class _HeardError(Exception):
    pass


def stop_at_a_remark(progress):
    if progress.message:
        raise _HeardError(progress.message)


def test_a_plan_has_only_the_steps_that_its_bounds_need(no_slow_counts):
    def steps(*bounds, **options):
        plan = plan_of("bch:127,64,shorten=1", bounds, effort="quick", **options)
        return plan.counting.top is not None, plan.capping is not None, plan.search_seconds > 0

    assert steps("meta-converse") == (False, False, False)
    assert steps("partial-union") == (True, False, False)
    assert steps("union", cap=True) == steps("best", "best-lower") == (True, True, False)
    assert steps("second-moment") == (True, False, True)


def test_a_plan_prints_its_steps_and_adds_their_times(no_slow_counts):
    few, many = (plan_of("ccsds:128,64", ["best-lower", "best"], points) for points in (1, 500))
    text, top = str(many), many.counting.top
    assert text.startswith(f"ccsds:128,64: counting the weights up to {top}, then bounding")
    assert "low-weight codewords, then best-lower (about" in text
    assert few.counting.seconds == many.counting.seconds < few.seconds < 60 < many.seconds


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"bounds": "second-moment", "error": "bit"}, "word errors only"),
        ({"bounds": "best-ml"}, "for bit errors"),
        ({"bounds": "best,successive-cancellation"}, "polar code's positions"),
        ({"bounds": "list", "cap": True, "d_star": 500}, r"d\*"),
        ({"bounds": "best", "gain": True}, "complete spectrum"),
        ({"bounds": "soft-list", "ebn0_db": "0:0.0001:9"}, "allow_long"),
    ],
)
def test_what_cannot_be_done_is_refused_before_the_count(no_slow_counts, options, cause):
    with pytest.raises(pb.InputError, match=cause):
        pb.table("ccsds:128,64", **({"ebn0_db": 3} | options))


def test_every_code_is_planned_before_the_first_is_counted(no_slow_counts):
    with pytest.raises(pb.LimitError, match="counting ccsds:256,128"):
        pb.table([pb.code("ccsds:128,64", max_weight=19), "ccsds:256,128"], "list", 3)


def test_long_work_is_announced_before_it_starts(no_slow_counts):
    with pytest.raises(_HeardError, match=r"This may take about \d+ minutes.* ccsds:128,64: count"):
        pb.bracket("ccsds:128,64", "0:0.01:9", workers=pb.Workers(progress=stop_at_a_remark))


def test_a_quick_count_sharpens_the_estimate():
    assert plan_of("rm:1,12", ["soft-list"]).seconds < 600  # its weights are multiples of 2048


def test_progress_is_one_measure_that_never_goes_back():
    reports, codes = [], [pb.code("bch:31,16", max_weight=8), "hamming:7,4"]
    pb.bracket(codes, [5, 9], digits=2, workers=pb.Workers(jobs=1, progress=reports.append))
    done = [report.done for report in reports]
    assert {report.total for report in reports} == {1000}
    assert done == sorted(done) and (done[0], done[-1]) == (0, 1000) and len(set(done)) > 4


def test_the_quick_bounds_are_tried_first_and_the_costly_ones_within_the_budget():
    def tried(code, effort):
        plan = plan_of(code, ["best"], effort=effort)
        problem = Problem(
            Knowledge(plan.counting.forecast, plan.counting.construction, plan.effort)
        )
        return {x.row.name: x.most_bits for x in candidates(registry.find("best"), problem, False)}

    quick, normal = tried("polar:16,8", "quick"), tried("polar:16,8", "normal")
    assert [*quick][:2] == ["list", "refined-tsb"] and "successive-cancellation" in quick
    assert "soft-list" not in quick and 200 < normal["soft-list"] < normal["list"]
    assert tried("random:2000,1000", "normal")["soft-list"] == 0


def test_no_result_depends_on_an_earlier_call():
    def bracket(code):
        return pb.render(pb.bracket(code, 4, digits=3, effort="quick"), "json")

    used, fresh = pb.code("bch:63,36"), pb.code("bch:63,36")
    first = bracket(fresh)
    used.spectrum(), used.spectrum(max_weight=12, iowe=True), pb.bracket(used, 9, digits=2)
    assert used == fresh and hash(used) == hash(fresh) and bracket(used) == first


def test_saved_counts_caps_and_words_give_the_same_result(tmp_path, monkeypatch):
    def bracket(**options):
        cache._in_memory.clear()
        rows = pb.bracket(pb.code("polar:32,10,crc=0x43", max_weight=8), [6], digits=3, **options)
        return pb.render(rows, "json")

    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setattr(cache, "_WORTH_SAVING_SECONDS", 0)
    fresh = bracket(cache=False)
    assert not list(tmp_path.iterdir())
    assert bracket() == fresh
    monkeypatch.setattr(cache, "_write", None)  # which anything that was not found would call
    assert bracket() == fresh
