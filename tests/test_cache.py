"""Saved answers: the same as computed ones, whatever has happened to the folder."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import loky
import pytest
from gmpy2 import mpq, mpz

import precise_bounds as pb
from precise_bounds import cache, exact_json
from precise_bounds.facts import CapSource
from precise_bounds.jobs import evaluation
from precise_bounds.parallel import run


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty cache that saves everything, and keeps nothing in memory."""
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "_WORTH_SAVING_SECONDS", 0)
    monkeypatch.setattr(cache, "_in_memory", _Forgetful())
    return tmp_path / "cache"


class _Forgetful(dict):
    def __setitem__(self, key, value):
        pass


def ask(question, answer):
    return cache.remembered((question,), lambda: answer)


def test_an_answer_comes_back_with_its_types():
    answer = [None, True, 1.5, "σ", -(10**5000), mpz(3), mpq(-7, 2), mpq(4), {(1, 2): (3,)}]
    answer += [CapSource.SUPERCODE, cache.Usage(1, 2), pb.code("ra:12,4").spectrum(iowe=True)]
    ask("types", answer)
    again = ask("types", "computed again")
    assert again == answer and list(map(type, again)) == list(map(type, answer))
    assert again[-1].name == "ra:12,4"


def test_a_question_is_the_exact_code():
    names = ["bch:63,39", "bch:63,36", "polar:64,32", "polar:64,32,conv=11", "pac:64,22"]
    for name in names:
        assert ask(pb.code(name)._source, name) == name
    for name in names:
        used = pb.code(name)
        used.generator_matrix(), used.spectrum(max_weight=2)
        assert ask(used._source, None) == name


def test_other_source_has_other_entries(monkeypatch):
    ask("source", 1)
    monkeypatch.setattr(cache, "_software", lambda: b"another commit")
    assert ask("source", 2) == 2


@pytest.mark.parametrize(
    "damage", [lambda x: x[:-1], lambda x: x.replace(b"759", b"758"), lambda _: b"", bytes.upper]
)
def test_a_damaged_entry_is_computed_again(folder, damage):
    ask("count", 759)
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [ask("count", "new"), ask("count", "newer")] == ["new", "new"]


def test_an_entry_cannot_pass_for_another(folder):
    ask("one", 1), ask("two", 2)
    first, second = folder.iterdir()
    contents = first.read_bytes(), second.read_bytes()
    first.write_bytes(contents[1]), second.write_bytes(contents[0])
    assert (ask("one", 10), ask("two", 20)) == (10, 20)


@pytest.mark.parametrize(
    "item",
    [
        ["os:system", ["true"]],
        ["precise_bounds.cache:clear", []],
        ["nowhere:X", []],
        ["mpq", "1/0"],
    ],
)
def test_only_our_own_records_are_built(item):
    with pytest.raises(ValueError, match=r"records|exact JSON"):
        exact_json.loads(json.dumps(item).encode())


def test_a_folder_that_cannot_be_made_or_filled_is_no_error(folder, monkeypatch):
    folder.write_text("a file is in the way")
    assert [ask("x", 1), ask("x", 2), cache.usage().entries] == [1, 2, 0]
    folder.unlink()

    def disk_is_full(path, _):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", disk_is_full)
    assert [ask("x", 3), ask("x", 4), list(folder.iterdir())] == [3, 4, []]


def test_writers_at_once_leave_one_whole_entry(folder):
    answer = list(range(3000))
    key = cache._key(("race",))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: cache._write(key, answer), range(12)))
    assert ask("race", None) == answer and len(list(folder.iterdir())) == 1


def test_the_entries_used_least_recently_go_first(monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 400)
    for question in range(5):
        ask(question, "x" * 100)
    assert cache.usage().entries == 2 and cache.usage().size <= 400
    monkeypatch.setattr(cache, "_MAX_ENTRY_BYTES", 100)
    assert [ask("huge", mpz(2) ** 900), ask("huge", "again")] == [mpz(2) ** 900, "again"]


def test_turning_it_off_holds_for_inner_calls_too(folder):
    ask("x", "saved")
    with cache.caching(False), cache.caching(True):
        assert [ask("x", "fresh"), ask("y", "fresh")] == ["fresh", "fresh"]
    assert [ask("x", None), cache.usage().entries] == ["saved", 1]


def test_clearing_leaves_other_files(folder):
    ask("x", 1)
    (folder / "thesis.entry").write_text("mine")
    cache.clear()
    assert [path.name for path in folder.iterdir()] == ["thesis.entry"]


def test_another_process_finds_the_entry():
    ask(pb.code("pac:32,16")._source, "saved")
    program = (
        "import precise_bounds as pb; from precise_bounds import cache; "
        "print(cache.remembered((pb.code('pac:32,16')._source,), lambda: 'missed'))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "saved\n"


@pytest.fixture
def computed(monkeypatch):
    """Every table is saved. The list gets an item for each one that had to be computed."""
    calls, carry_out = [], evaluation._carry_out
    monkeypatch.setattr(evaluation, "_WORTH_SAVING_SECONDS", 0)
    monkeypatch.setattr(
        evaluation, "_carry_out", lambda *given: calls.append(1) or carry_out(*given)
    )
    return calls


@pytest.mark.parametrize(
    "call",
    [
        lambda: pb.bracket("pac:32,16", [2, 9], digits=5),
        lambda: pb.bracket("bch:15,7", esn0_db=[40], error="bit", digits=30),
        lambda: pb.table("ldpc:24,3,6", ["union", "list", "tsb"], "3,5", digits=6, gain=True),
    ],
)
def test_a_saved_table_is_written_as_the_computed_one(computed, call):
    first, again = call(), call()
    assert len(computed) == 1 and again == first
    for format in ("text", "csv", "json", "latex", "markdown"):
        assert pb.render(again, format) == pb.render(first, format)


def test_a_saved_table_answers_only_its_own_question(computed):
    usual = {"code": "polar:16,8", "bound": "list", "ebn0_db": 3, "digits": 5, "error": "bit"}
    changes = [
        {},
        {"code": "polar:16,8,conv=11"},
        {"code": pb.code("polar:16,8", systematic=True)},
        {"code": pb.code("polar:16,8", max_weight=8)},
        {"bound": "union"},
        {"ebn0_db": "3.000000000000000000001"},
        {"ebn0_db": None, "esn0_db": 3},
        {"digits": 6},
        {"error": "word"},
        {"d_star": 2},
        {"effort": "quick"},
    ]
    for change in changes:
        options = usual | change
        pb.table(options.pop("code"), options.pop("bound"), **options)
    assert len(computed) == len(changes)


def test_a_table_is_not_saved_for_a_bound_of_the_users_or_without_the_cache(computed):
    own = pb.refine(lambda subcode, sigma: len(subcode.counts) / sigma)
    for _ in range(2):
        pb.table("hamming:7,4", [own], 3)
        pb.table("hamming:7,4", "union", 3, cache=False)
    assert len(computed) == 4


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, loky.ProcessPoolExecutor])
def test_workers_keep_away_from_the_folder_when_the_caller_does(pool):
    with pool(1) as executor:
        workers = pb.Workers(executor=executor)
        for is_wanted in (False, True):
            with cache.caching(is_wanted):
                told = list(run(workers, lambda _: cache.is_enabled(), [1, 2], label=None))
            assert told == [is_wanted] * 2
