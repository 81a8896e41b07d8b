"""Bad input names its cause, and doubtful input warns."""

import itertools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import pytest

import lcgscope
from lcgscope import Lcg

# Mistakes that a type checker would catch too.
untyped: Any = lcgscope

BAD_VALUES: list[tuple[Callable[[], object], str]] = [
    (lambda: lcgscope.analyze("randoo"), "randu"),
    (lambda: lcgscope.analyze("lcg(a=2.5, m=16)"), "at character 7"),
    (lambda: lcgscope.analyze("randu\ud800"), "surrogate"),
    (lambda: Lcg(5, 3, 1), "m: "),
    (lambda: Lcg(16807, 2**31 - 1), "`m` is missing"),
    (lambda: Lcg(5, 3, 2**70000), "65,536"),
    (lambda: untyped.Lcg(2.5, 0, 16), "a: 2.5 is not an exact integer"),
    (lambda: untyped.Lcg(5, 0, 2.0**64), "m: .* give an int"),
    (lambda: untyped.Lcg(Fraction(10**400, 3), 0, 16), "a: a fraction"),
    (lambda: untyped.Lcg(5, 0, math.nan), "m: nan"),
    (lambda: lcgscope.period("java", seed=1, library_seed=1), "not both"),
    (lambda: untyped.period("randu", arithmetic="int"), "arithmetic: "),
    (lambda: lcgscope.period("randu", timeout=-1), "timeout: "),
    (lambda: lcgscope.period("randu", factors=[15]), "factors: 15 is not a prime"),
    (lambda: lcgscope.spectral("randu", range(2, 2)), "dims: .*empty"),
    (lambda: lcgscope.spectral("randu", (2, 6)), "dims: .*successive"),
    (lambda: lcgscope.spectral("randu", range(2, 99)), "dims: .*48"),
    (lambda: lcgscope.spectral("randu", itertools.count(2)), "dims: .*limit"),
    (lambda: lcgscope.spectral("randu", lag=2, indices=[0, 1]), "not both"),
    (lambda: untyped.spectral("randu", norm="l3"), "norm: `l3` is not one of l2, l1"),
    (lambda: lcgscope.root("mrg32k3a"), "LCG"),
    (lambda: lcgscope.root("mrg32k3a"), r"`lcgscope\.period\(\)` tells"),
    (lambda: lcgscope.analyze("qqq"), r"`lcgscope\.catalogue\(\)` shows"),
    (lambda: lcgscope.jump("quadratic(m=16)", 2), r"stream\(\)` with the keyword `skip`"),
    (lambda: lcgscope.compare([]), "missing"),
    (lambda: lcgscope.search(2**32), "`kind` is missing"),
    (lambda: lcgscope.search("lcg(a=2..9, m=11)", "mcg"), "`kind` only with a modulus"),
    (lambda: lcgscope.search(2**32, "lcg", samples=5, time=1), "only one"),
    (lambda: lcgscope.search(2**32, "lcg", min_score="1/0"), "min_score: "),
    (lambda: lcgscope.identify([1, 2, 3], "minstd", m=7), "not both"),
    (lambda: lcgscope.identify([1, 2, 3], scaled=6, remainder=6), "only one"),
    (lambda: lcgscope.test_sample([0.5, 1.5]), "1.5 is outside"),
    (lambda: lcgscope.test("randu", "nonsense"), "the keyword `only`"),
    (lambda: lcgscope.stream("randu", "int", distribution="normal()"), "not both"),
    (lambda: lcgscope.stream("randu").take(-1), "count"),
    (lambda: untyped.period("randu").render("pdf"), "no format"),
    (lambda: lcgscope.period("randu").render("svg"), "svg"),
]


@pytest.mark.parametrize(("call", "cause"), BAD_VALUES, ids=[cause for _, cause in BAD_VALUES])
def test_a_bad_value_raises_value_error(call: Callable[[], object], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_wrong_type_or_keyword_raises_type_error() -> None:
    with pytest.raises(TypeError, match="of the type int"):
        untyped.analyze(16807)
    with pytest.raises(TypeError, match="a cannot be of the type list"):
        untyped.Lcg([5], 3, 16)
    with pytest.raises(TypeError, match=r"period\(\) got an unexpected keyword argument 'dims'"):
        untyped.period("randu", dims=3)
    with pytest.raises(TypeError, match="'seed'"):
        untyped.identify([1, 2, 3], "minstd", seed=3)


def test_a_note_is_a_warning_at_the_callers_line() -> None:
    with pytest.warns(lcgscope.Note) as caught:
        lcg = Lcg(21, 3, 16)
    assert (lcg.a, caught[0].filename) == (5, __file__)


def test_exclusive_or_in_place_of_a_power_is_pointed_out() -> None:
    with pytest.warns(lcgscope.Note) as caught:
        Lcg(65539, 0, 2 ^ 31)
    assert "m is 29; if you meant a power" in str(caught[-1].message)


def test_a_caveat_is_not_lost_with_the_generators_section() -> None:
    entry = next(entry for entry in lcgscope.catalogue() if entry.caveat)
    with pytest.warns(lcgscope.Note) as caught:
        lcgscope.period(entry.name)
    assert entry.caveat in [str(warning.message) for warning in caught]


def test_a_spectral_test_that_has_no_dimensions_says_why() -> None:
    with pytest.warns(lcgscope.Note):
        assert lcgscope.spectral("mrg(a24=1, a55=1, m=2^32)").dimensions == []


def test_no_answer_in_time_raises_timeout_error() -> None:
    with pytest.raises(TimeoutError, match="the keyword `timeout`"):
        lcgscope.stream("mrg(a1=3, a9000=5, m=2^521-1)", skip=2**999, timeout=0.05)
