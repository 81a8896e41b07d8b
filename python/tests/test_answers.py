"""The answers, against Python's own arithmetic and the command's JSON."""

import doctest
import json
import math
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from types import UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints

import numpy
import pytest

import lcgscope
from lcgscope import Generator, Lcg
from lcgscope._record import Record, Result

pytestmark = pytest.mark.filterwarnings("ignore::lcgscope.Note")

SLOW_TO_FACTOR = (2**521 - 1) * (2**607 - 1)
MRGS = "mrg(a1=1..30,a2=-30..-1,m=101)"
CODE = Path(__file__).parents[2] / "tests/cases/code"
DIE = CODE / "c04_signed_die.c"
FAMILIES = [
    *("randu", "ranecu", "mrg32k3a", "mt19937", "mixmax8", "matrix(rows=[[1,2],[3,4]],m=7)"),
    *("mwc(a=6,b=10)", "gmwc(a=[-3,5],b=16)", "gfsr(p=5,q=2,bits=4)"),
]
# Each is a command, the section of its JSON, and the same question in Python.
CALLS: list[tuple[str, str, Callable[[], Result]]] = [
    *((f"analyze {name}", "", partial(lcgscope.analyze, name)) for name in FAMILIES),
    (
        "analyze -a 1103515245 -c 12345 -m 2^31 --arithmetic i32 --seed 5 --only period --explain",
        "",
        lambda: Lcg(1103515245, 12345, 2**31, arithmetic="i32").analyze(
            seed=5, only="period", explain=True
        ),
    ),
    (
        f"analyze --source {DIE.name} --call roll(6)",
        "",
        lambda: lcgscope.analyze(DIE, call="roll(6)"),
    ),
    ("period ranecu --seed 1,234", "period", lambda: lcgscope.period("ranecu", seed=(1, 234))),
    ("root -m 1009 --all", "root", lambda: lcgscope.primitive_roots(1009, all=True)),
    ("period -m 1009 --all", "multipliers", lambda: lcgscope.multipliers(1009, all=True)),
    ("period -m 16 -c 3", "multipliers", lambda: lcgscope.multipliers(16, 3)),
    ("period -a 2 -c 3 -m 10 --cycles", "period", lambda: Lcg(2, 3, 10).period(cycles=True)),
    ("generate msvc -n 3 --explain", "worked", lambda: lcgscope.worked_table("msvc", 3)),
    ("generate ranecu --explain", "worked", lambda: Generator("ranecu").worked_table()),
    ("root ranecu", "root", lambda: lcgscope.root("ranecu")),
    ("root -m 2^61-1", "root", lambda: lcgscope.primitive_roots(2**61 - 1)),
    (
        "spectral minstd --dims 2..4 --lag 7 --lattice primal --rank geometric",
        "spectral",
        lambda: lcgscope.spectral("minstd", [2, 3, 4], lag=7, lattice="primal", rank="geometric"),
    ),
    (
        "spectral minstd --indices 0,1,500 --norm l1",
        "spectral",
        lambda: lcgscope.spectral("minstd", indices=[0, 1, 500], norm="l1"),
    ),
    (
        "spectral minstd --projections 9,8,5 --bound rogers",
        "spectral",
        lambda: lcgscope.spectral("minstd", projections=(9, 8, 5), bound="rogers"),
    ),
    (
        "correlation minstd --lags 2..4",
        "correlation",
        lambda: lcgscope.correlation("minstd", range(2, 5)),
    ),
    (
        "compare randu minstd --dims 2..3 --rank min",
        "",
        lambda: lcgscope.compare(["randu", Generator("minstd")], dims="2..3", rank="min"),
    ),
    ("jump mmix --steps 2^40", "jump", lambda: lcgscope.jump("mmix", 2**40)),
    ("jump mrg32k3a --steps -5", "jump", lambda: lcgscope.jump("mrg32k3a", -5)),
    ("jump mixmax8 --steps 9", "jump", lambda: lcgscope.jump("mixmax8", 9)),
    ("jump ranecu --streams 3", "jump", lambda: lcgscope.jump("ranecu", streams=3)),
    ("jump mmix --steps 999 --streams 1", "jump", lambda: lcgscope.jump("mmix", 999, streams=1)),
    ("analyze minstd --seeds 1,3", "", lambda: lcgscope.analyze("minstd", seeds=[1, 3])),
    ("code --language go --seed 5", "code", lambda: lcgscope.code(language="go", seed=5)),
    (
        "code ranecu --seed 2,3 --language c --word 32 --demo",
        "code",
        lambda: lcgscope.code("ranecu", seed=(2, 3), language="c", word=32, demo=True),
    ),
    ("jump ranecu --steps 9", "jump", lambda: lcgscope.jump("ranecu", 9)),
    (
        "distance ranecu --from 1,1 --to 40014,40692",
        "distance",
        lambda: lcgscope.distance("ranecu", (1, 1), [40014, 40692]),
    ),
    (
        "identify --generator msvc --remainder 100 --top 2 41 67 34 0 69 24",
        "identify",
        lambda: lcgscope.identify([41, 67, 34, 0, 69, 24], "msvc", remainder=100, top=2),
    ),
    (
        "test minstd --only ks(n=500) --only gap(n=9000) --repeat 5",
        "empirical",
        lambda: lcgscope.test("minstd", ["ks(n=500)", "gap(n=9000)"], repeat=5),
    ),
    (
        "search -m 2^32 --kind lcg --samples 300 --seed 3 --min-score 0.55 --dims 2..4 --top 3",
        "search",
        lambda: lcgscope.search(
            2**32, "lcg", samples=3e2, seed=3, min_score=0.55, dims=range(2, 5), top=3
        ),
    ),
    (
        "search -m 2^40 --kind lcg --samples 3e3 --min-score 0.5 --pair-score 0.9",
        "search",
        lambda: lcgscope.search(2**40, "lcg", samples=3e3, min_score=0.5, pair_score=0.9),
    ),
    ("best -m 2^64 --kind mcg", "best", lambda: lcgscope.best(2**64, "mcg")),
    (
        "search -m 251 --kind mcg --exhaustive --all --portable --rank harmonic --lags 1..2",
        "search",
        lambda: lcgscope.search(
            251, "mcg", exhaustive=True, top="all", portable=True, rank="harmonic", lags=(1, 2)
        ),
    ),
    (
        f"search {MRGS} --exhaustive --max-product 2000 --powers-of-two 2 --rank geometric",
        "search",
        lambda: lcgscope.search(
            MRGS, exhaustive=True, max_product=2000, powers_of_two=2, rank="geometric"
        ),
    ),
    (
        "search mwc(a=2..255,b=256) --safe --exhaustive --norm l1 --dims 2..3",
        "search",
        lambda: lcgscope.search(
            "mwc(a=2..255,b=256)", safe=True, exhaustive=True, norm="l1", dims="2..3"
        ),
    ),
    (
        "search -m 251 --kind mcg --exhaustive --projections 4,6 --lattice primal --bound rogers",
        "search",
        lambda: lcgscope.search(
            "251", "mcg", exhaustive=True, projections=[4, 6], lattice="primal", bound="rogers"
        ),
    ),
    (
        "search-modulus --bits 32 --safe --top 2",
        "moduli",
        lambda: lcgscope.search_modulus(32, safe=True, top=2),
    ),
]


def assert_same(ours: object, theirs: object) -> None:
    if isinstance(ours, dict) and isinstance(theirs, dict):
        assert list(ours) == list(theirs)
        assert_same(list(ours.values()), list(theirs.values()))
    elif isinstance(ours, list) and isinstance(theirs, list):
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair)
    elif type(ours) is int:
        assert Decimal(ours) == Decimal(str(theirs))
    else:
        assert str(ours) == str(theirs)


def has_type(value: object, kind: object) -> bool:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return any(has_type(value, option) for option in arguments)
    if origin is Literal:
        return value in arguments
    if origin is list:
        return isinstance(value, list) and all(has_type(item, arguments[0]) for item in value)
    return type(value) is (origin or kind)


def records(value: object) -> Iterator[Record]:
    if isinstance(value, Record):
        yield value
        yield from records(list(vars(value).values()))
    elif isinstance(value, list):
        for item in value:
            yield from records(item)


def assert_typed(result: object) -> None:
    for record in records(result):
        kinds = get_type_hints(type(record))
        for name, value in vars(record).items():
            if not name.startswith("_"):
                assert name in kinds, f"results.{type(record).__name__} lacks the field {name}"
                assert has_type(value, kinds[name]), f"{type(record).__name__}.{name} = {value!r}"


@pytest.mark.parametrize(("command", "section", "call"), CALLS, ids=[call[0] for call in CALLS])
def test_a_result_is_the_commands_json_with_its_declared_types(
    command: str, section: str, call: Callable[[], Result]
) -> None:
    arguments = [sys.executable, "-m", "lcgscope", *command.split(), "--format", "json"]
    document = json.loads(subprocess.check_output(arguments, cwd=CODE))
    del document["schema"], document["version"]
    if section == "jump":
        document["jump"]["spectral"] = document["spectral"]
    result = call()
    assert_same(result.to_dict(), document[section] if section else document)
    assert_typed(result)
    assert result.is_complete
    assert repr(result).startswith(type(result).__name__ + "(")
    assert pickle.loads(pickle.dumps(result)) == result


def test_every_name_of_the_catalogue_is_a_generator() -> None:
    entries = lcgscope.catalogue()
    assert_typed(entries)
    assert "randu" in [entry.name for entry in entries]
    for entry in entries:
        assert Generator(entry.name).name == entry.name


@pytest.mark.parametrize(("a", "c", "m"), [(5, 3, 16), (2, 3, 10), (3, 0, 31), (137, 187, 256)])
def test_small_generators_agree_with_a_walk(a: int, c: int, m: int) -> None:
    lcg, states = Lcg(a, c, m, seed=1), [1]
    while (state := (a * states[-1] + c) % m) not in states:
        states.append(state)
    period = lcg.period()
    assert (period.tail, period.length) == (states.index(state), len(states) - states.index(state))
    assert lcg.stream("int").take(len(states) - 1) == states[1:]
    assert lcg.distance(1, states[-1]).steps == len(states) - 1


def test_the_correlation_is_an_exact_fraction() -> None:
    pairs = [(x, (5 * x + 3) % 16) for x in range(16)]
    total, squares = sum(range(16)), sum(x * x for x in range(16))
    exact = Fraction(16 * sum(x * y for x, y in pairs) - total**2, 16 * squares - total**2)
    assert Lcg(5, 3, 16).correlation().lags[0].exact == exact


def test_integers_pass_pythons_limit_on_digits() -> None:
    a, m = 3**9001, 2**16000
    with pytest.raises(ValueError, match="limit"):
        str(m)
    lcg = Lcg(a, 1, m, seed=m - 1)
    assert (lcg.a, lcg.m, lcg.seed) == (a, m, m - 1)
    assert eval(repr(lcg)) == lcg
    jump = lcg.jump(-1)
    assert jump.a == pow(a, -1, m)
    assert "<int of 16001 bits>" in repr(jump)
    assert next(lcg.stream("int")) == (1 - a) % m
    lag = Lcg(5, 1, m).correlation().lags[0]
    assert lag.exact is not None
    assert lag.exact.denominator.bit_length() > 16000
    assert "bits>" in repr(lag)


def test_numpy_values_are_arguments() -> None:
    lcg = Lcg(numpy.uint64(2**64 - 3), numpy.int8(1), 2**64, seed=numpy.int32(7))
    assert lcg == Lcg(2**64 - 3, 1, 2**64, seed=7)
    assert lcg.spectral(numpy.arange(2, 4)) == lcg.spectral(range(2, 4))
    assert Generator("ranecu", seed=numpy.array([5, 6])).seed == [5, 6]
    assert lcgscope.identify(numpy.array([41, 18467, 6334, 26500]), "msvc").matches[0].next


def test_identify_takes_floats_as_a_stream_gives_them() -> None:
    values = lcgscope.stream("drand48", library_seed=1).take(7)
    found = lcgscope.identify(values[:4], "drand48")
    assert found.matches[0].next == pytest.approx(values[4:], abs=1e-15)
    assert_typed(found)
    exact = [Fraction(x, 2**48) for x in lcgscope.stream("drand48", "int", library_seed=1).take(4)]
    assert lcgscope.identify(exact, "drand48").matches[0].state == found.matches[0].state


def test_identify_reads_no_more_digits_than_a_narrow_float_has() -> None:
    for seed in range(1, 2**31, 2**26 + 12345):
        values = lcgscope.stream("minstd", seed=seed).array(3).astype("float32")
        found = lcgscope.identify(values, "minstd")
        assert [match.state for match in found.matches] == [16807 * seed % (2**31 - 1)]


def test_a_score_is_exact_in_every_type() -> None:
    for score in (0.7, "0.7", Decimal("0.7"), Fraction(7, 10), numpy.float32(0.7)):
        found = lcgscope.search(251, "mcg", dims=2, exhaustive=True, min_score=score)
        assert found.question.min_score == Fraction(7, 10)


def test_a_sample_is_tested_as_its_generator_is() -> None:
    values = lcgscope.stream("mt19937").array(2000)
    ours, theirs = lcgscope.test_sample(values, "ks"), lcgscope.test("mt19937", "ks(n=2000)")
    assert ours.tests[0].statistic == pytest.approx(theirs.tests[0].statistic, abs=1e-6)


def test_keywords_replace_a_generators_own() -> None:
    java = Generator("java", library_seed=42)
    assert next(java.stream("signed")) == -1170105035
    assert Generator(java, seed=5).seed == 5
    assert len({java, pickle.loads(pickle.dumps(java)), eval(repr(java))}) == 1
    with pytest.raises(AttributeError, match="read-only"):
        java.a = 3


def test_what_the_time_does_not_reach_is_none() -> None:
    lcg = Lcg(3, 0, SLOW_TO_FACTOR)
    with pytest.warns(lcgscope.Unfinished, match="the keyword `timeout`"):
        period = lcg.period(timeout=0.05)
    assert (period.length, period.is_complete) == (None, False)
    assert_typed(period)


def test_known_factors_are_used() -> None:
    primes = [2**89 - 1, 2**107 - 1, 2**127 - 1]
    found = Lcg(2, 0, math.prod(primes)).root(factors=primes, timeout=math.inf, threads=1)
    assert found.order == 89 * 107 * 127


def test_the_manuals_examples_hold() -> None:
    manual = Path(__file__).parents[2] / "docs/python.md"
    outcomes = [doctest.testfile(str(manual), False, optionflags=doctest.NORMALIZE_WHITESPACE)]
    for name in ["", "._generator", "._questions", "._stream"]:
        outcomes.append(doctest.testmod(sys.modules["lcgscope" + name]))
    assert all(outcome.attempted and not outcome.failed for outcome in outcomes)


def test_rows_are_flat_and_exact() -> None:
    rows = lcgscope.spectral("randu", range(2, 4)).to_rows()
    assert [(row["t"], row["nu_squared"]) for row in rows] == [(2, 536936458), (3, 118)]
    assert sorted(map(abs, rows[1]["vector"])) == [1, 6, 9]
    rows = lcgscope.compare(["minstd", "mmix", "ranecu"]).to_rows()
    assert (rows[0]["name"], rows[0]["period.length"]) == ("mmix", 2**64)
    assert all(row.keys() == rows[0].keys() for row in rows)
    assert not any(isinstance(value, list | dict) for row in rows for value in row.values())
    assert lcgscope.period("minstd").to_rows()[0]["length"] == 2**31 - 2


def test_a_result_that_describes_a_generator_is_accepted_as_one() -> None:
    for found in (
        lcgscope.search(2**16, "lcg", exhaustive=True),
        lcgscope.search(251, "mcg", exhaustive=True),
        lcgscope.search("mrg(a1=1..9, a2=1..9, m=101)", exhaustive=True),
    ):
        best = found.results[0]
        assert lcgscope.spectral(best).min_score == pytest.approx(best.min_score)
    match = lcgscope.identify([41, 18467, 6334, 26500, 19169]).matches[0]
    assert lcgscope.stream(match, "int").take(2) == [18467, 6334]
    analysis = lcgscope.analyze("minstd", seed=5)
    assert lcgscope.stream(analysis, "int").take(1) == [5 * 16807]
    assert lcgscope.Generator(analysis.generator, seed=2).seed == 2
    assert lcgscope.analyze(next(e for e in lcgscope.catalogue() if e.name == "randu")).findings


def test_a_library_call_is_drawn_from_and_traced() -> None:
    rolls = lcgscope.stream("java", call="nextInt(1000)", library_seed=42).take(9)
    assert rolls[:3] == [130, 763, 248]
    found = lcgscope.identify([*rolls[:2], None, *rolls[3:8]], call="nextInt(1000)")
    assert found.is_unique
    assert (found.matches[0].library_seed, found.matches[0].next[0]) == (42, rolls[8])
    day = range(1_700_000_000, 1_700_086_400)
    for seeds in (day, [100, 200, 1_700_014_664]):
        found = lcgscope.identify([78, 94, 89, 51, 99], "glibc", remainder=100, library_seed=seeds)
        assert (found.matches[0].library_seed, found.matches[0].a) == (1_700_014_664, None)
    assert lcgscope.stream(found.matches[0], call="rand() % 100").take(2) == [78, 94]


def test_a_best_multiplier_is_a_generator_with_its_score() -> None:
    row = lcgscope.best(2**61 - 1).rows[0]
    assert lcgscope.spectral(row).min_score == row.score
    assert len(lcgscope.best().to_rows()) == 348
    assert lcgscope.best(2**16).render("gp").endswith("finish();\n")
