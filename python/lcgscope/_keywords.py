"""The keywords' types, and their values as text for the library's parsers."""

import operator
from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from numbers import Rational, Real
from typing import Literal, SupportsFloat, SupportsIndex, TypeAlias, TypedDict, TypeGuard

Integer: TypeAlias = SupportsIndex | str
"""An int, a NumPy integer, or text such as "2^31-1"."""
Integers: TypeAlias = Iterable[Integer] | Integer
Span: TypeAlias = Iterable[SupportsIndex] | Integer
"""Successive integers: `range(2, 7)`, one integer, or text such as "2..6"."""
Time: TypeAlias = float | timedelta | str
"""Seconds, or text such as "1h30m"."""
Arithmetic: TypeAlias = Literal["u16", "i16", "u32", "i32", "u64", "i64", "f32", "f64"]

_MOST_ITEMS = 1 << 20
_LARGEST_EXACT_FLOAT = 2**53
# Under the least limit on `str(int)` that Python allows, which is 640 digits.
_MOST_DECIMAL_BITS = 2000
# By a NumPy float's size in bytes.
_SURE_DECIMALS: dict[object, int] = {2: 2, 4: 6}


class Work(TypedDict, total=False):
    """The keywords of every question: its time, threads, known primes and steps."""

    timeout: Time | None
    threads: SupportsIndex | None
    factors: Integers | None
    explain: bool


class Code(TypedDict, total=False):
    """The keywords that say how code is read, and which of its functions or a library's is called."""

    language: str | None
    line: SupportsIndex | None
    call: str | None


class Seeding(Code, total=False):
    """The keywords that set a generator's seed and the type that it computes in."""

    seed: Integers | None
    library_seed: Integer | None
    arithmetic: Arithmetic | None


class Options(Work, Seeding, total=False):
    """The keywords of every question about one generator."""


class Scoring(TypedDict, total=False):
    """Which lattices are scored, and how."""

    projections: Integers | None
    bound: Literal["best", "rogers"]
    lattice: Literal["dual", "primal"]
    norm: Literal["l2", "l1"]


class PlotOptions(Options, Scoring, total=False):
    """The keywords of `plot`."""


class RankingOptions(Work, Scoring, total=False):
    """The keywords that `compare` and `search` share."""


class CompareOptions(RankingOptions, Code, total=False):
    """The keywords of `compare`."""


class IdentifyOptions(Work, Code, total=False):
    """The keywords of `identify`."""

    arithmetic: Arithmetic | None
    library_seed: Integers | None


class SpectralOptions(Options, Scoring, total=False):
    """The keywords of `spectral` and `analyze`."""

    lag: Integer | None
    indices: Integers | None
    method: Literal["fastest", "knuth"]
    rank: Literal["min", "harmonic", "geometric"]


def literal(value: int) -> str:
    """An int of any size, as both Python and the library read it."""
    return str(value) if value.bit_length() <= _MOST_DECIMAL_BITS else hex(value)


def _scalar(name: str, value: object) -> str:
    if isinstance(value, str | bool):
        return str(value)
    if isinstance(value, SupportsIndex):
        return literal(operator.index(value))
    if isinstance(value, Rational):
        if value.denominator == 1:
            return literal(int(value.numerator))
        raise ValueError(f"{name}: a fraction is not an integer")
    if isinstance(value, Real | Decimal):
        if abs(float(value)) <= _LARGEST_EXACT_FLOAT and value == int(float(value)):
            return str(int(float(value)))
        raise ValueError(f"{name}: {value} is not an exact integer; give an int")
    raise TypeError(f"{name} cannot be of the type {type(value).__name__}")


def _items(name: str, value: object) -> list[object] | None:
    if isinstance(value, str | bytes | bytearray | Mapping) or not isinstance(value, Iterable):
        return None
    # A NumPy array with no dimensions is one number.
    if getattr(value, "ndim", 1) == 0:
        return None
    if isinstance(value, set | frozenset) and name != "factors":
        raise TypeError(f"{name} cannot be a set, which has no order")
    items = list(islice(value, _MOST_ITEMS + 1))
    if len(items) > _MOST_ITEMS:
        raise ValueError(f"{name}: there are over {_MOST_ITEMS:,} items, which is the limit")
    return items


def _list(name: str, value: object) -> str:
    items = _items(name, value)
    return ", ".join(_scalar(name, item) for item in ([value] if items is None else items))


def _span(name: str, value: object) -> str:
    items = _items(name, value)
    if items is None:
        return _scalar(name, value)
    if not items:
        raise ValueError(f"{name}: this range is empty")
    numbers = [int(_scalar(name, item), 0) for item in items]
    if numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        raise ValueError(f"{name}: give successive integers, as in range(2, 7)")
    return f"{literal(numbers[0])}..{literal(numbers[-1])}"


def _seeds(name: str, value: object) -> str:
    if isinstance(value, range) and value.step == 1 and value.start < value.stop:
        return f"{literal(value.start)}..{literal(value.stop - 1)}"
    items = _items(name, value)
    # The brackets keep the commas from being read as marks between digits.
    return _scalar(name, value) if items is None else f"[{_list(name, items)}]"


def _time(name: str, value: object) -> str:
    seconds = value.total_seconds() if isinstance(value, timedelta) else value
    return f"{float(seconds):f}" if isinstance(seconds, Real) else _scalar(name, value)


def _is_inexact(value: object) -> TypeGuard[SupportsFloat]:
    return isinstance(value, Real | Decimal) and not isinstance(value, Rational)


def _score(name: str, value: object) -> str:
    if isinstance(value, Fraction):
        return f"{literal(value.numerator)}/{literal(value.denominator)}"
    # 0.7 means 7/10, and not the double beside it.
    return f"{Decimal(str(value)):f}" if _is_inexact(value) else _scalar(name, value)


def _values(name: str, value: object) -> str:
    def written(item: object) -> str:
        if item is None:
            return "?"
        if isinstance(item, Fraction) and 0 < item < 1:
            return f"{float(item):.17e}"
        if not _is_inexact(item):
            return _scalar(name, item)
        # A fraction's digits tell how exact it is, and a narrow float prints more than it knows.
        decimals = _SURE_DECIMALS.get(getattr(item, "itemsize", None))
        if decimals is None or not 0 <= float(item) <= 1:
            return str(item)
        # The library allows half a last digit below and one above. This aims at the middle.
        return f"{max(float(item) - 10**-decimals / 4, 0):.{decimals}f}"

    items = _items(name, value)
    return " ".join(map(written, [value] if items is None else items))


def _flag(name: str, value: object) -> str:
    return value if isinstance(value, str) else str(bool(value))


_WRITERS = {
    **dict.fromkeys(["seed", "factors", "indices", "projections", "only", "view"], _list),
    **dict.fromkeys(["start", "end", "seeds"], _list),
    **dict.fromkeys(["dims", "lags"], _span),
    **dict.fromkeys(["timeout", "time"], _time),
    **dict.fromkeys(["explain", "portable", "exhaustive", "safe", "signed"], _flag),
    **dict.fromkeys(["all", "cycles", "demo"], _flag),
    "library_seed": _seeds,
    **dict.fromkeys(["min_score", "pair_score"], _score),
    "values": _values,
}


def as_text(keywords: Mapping[str, object]) -> dict[str, str | None]:
    return {
        name: None if value is None else _WRITERS.get(name, _scalar)(name, value)
        for name, value in keywords.items()
    }
