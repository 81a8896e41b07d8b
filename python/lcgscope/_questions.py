"""One function a question. The package's docstring has the keywords that they share."""

import json
from array import array
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from os import PathLike, fspath
from typing import Any, Literal, SupportsFloat, SupportsIndex, TypeAlias, TypeVar, Unpack

from . import _native, results
from ._keywords import (
    Code,
    CompareOptions,
    IdentifyOptions,
    Integer,
    Integers,
    Options,
    PlotOptions,
    RankingOptions,
    Span,
    SpectralOptions,
    Time,
    Work,
    as_text,
)
from ._record import Result
from ._subject import AnyGenerator, take_generator
from ._warnings import Unfinished, warn

Section: TypeAlias = Literal["verdict", "period", "root", "spectral", "correlation"]
View: TypeAlias = Literal[
    "pairs", "zoom", "lines", "triples", "scores", "worst", "pair-scores", "cycles", "strip"
]
Written: TypeAlias = Literal[
    "c", "cpp", "java", "csharp", "javascript", "python", "rust", "go", "glsl", "wgsl"
]
_R = TypeVar("_R", bound=Result)

# Enough for the library to see that a sample is over its limit.
_MOST_VALUES = 2**25 + 1


def _ask(
    question: str,
    generators: Sequence[AnyGenerator],
    keywords: dict[str, object],
    sample: bytes = b"",
) -> _native.Answer:
    handles = [take_generator(generator, keywords) for generator in generators]
    return _answer(question, handles, keywords, sample)


def _unseeded(
    generators: Iterable[AnyGenerator], keywords: dict[str, object], *more: str
) -> list[_native.Generator]:
    """Reads generators for a question that takes no seed, with the keywords of code and `more`."""
    code = {name: keywords.pop(name, None) for name in (*Code.__annotations__, *more)}
    return [take_generator(generator, dict(code)) for generator in generators]


def _answer(
    question: str,
    handles: Sequence[_native.Generator],
    keywords: dict[str, object],
    sample: bytes = b"",
    paths: Sequence[str] = (),
) -> _native.Answer:
    answer = _native.ask(question, handles, as_text(keywords), sample, list(paths))
    warn(answer.notes)
    warn(answer.unfinished, Unfinished)
    return answer


def _document(answer: _native.Answer) -> dict[str, Any]:
    document: dict[str, Any] = json.loads(answer.render("json"))
    del document["schema"], document["version"]
    return document


def _section(result: type[_R], name: str, answer: _native.Answer) -> _R:
    document = _document(answer)
    # Findings stand in for a section that does not apply.
    warn(finding["message"] for finding in document.get("findings", []))
    return result._of(answer, document[name] or {})


def analyze(
    generator: AnyGenerator,
    *,
    only: Section | Iterable[Section] | None = None,
    dims: Span | None = None,
    lags: Span | None = None,
    seeds: Integers | None = None,
    **options: Unpack[SpectralOptions],
) -> results.Analysis:
    """The verdict with its reasons, and the period, root, spectral test and correlation.

    With `seeds`, the finding "related-seeds" tells if their streams obey a short relation. They are
    raw states, unless the generator has a `library_seed`.

    >>> analyze("randu").verdict
    'fail'
    """
    keywords = dict[str, object](options, only=only, dims=dims, lags=lags, seeds=seeds)
    handle = take_generator(generator, keywords)
    answer = _answer("analyze", [handle], keywords)
    analysis = results.Analysis._of(answer, _document(answer))
    vars(analysis.generator)["_source"] = handle.keywords
    return analysis


def period(
    generator: AnyGenerator, *, cycles: bool = False, **options: Unpack[Options]
) -> results.Period:
    """The period and the tail from the seed, each condition for the maximum, and the cycles.

    With `cycles`, `orbits` and `tails` list every state, for a modulus up to 65,536.

    >>> period("lcg(a=2, c=3, m=10)", cycles=True).orbits
    [[1, 5, 3, 9], [7]]
    >>> period("lcg(a=40014, m=2^31-85) - lcg(a=40692, m=2^31-249)").length
    2305842648436451838
    """
    answer = _ask("period", [generator], dict(options, cycles=cycles))
    return _section(results.Period, "period", answer)


def root(generator: AnyGenerator, **options: Unpack[Options]) -> results.Root:
    """Whether the multiplier is a primitive root of the modulus, and its order.

    >>> root("minstd").is_primitive_root
    True
    """
    return _section(results.Root, "root", _ask("root", [generator], dict(options)))


def primitive_roots(
    modulus: Integer, *, all: bool = False, **options: Unpack[Work]
) -> results.PrimitiveRoots:
    """The smallest primitive root of `modulus`, and how many there are.

    `roots` lists them if there are at most 100, or with `all` at most 10**6.

    >>> primitive_roots(2**31 - 1).smallest
    7
    >>> primitive_roots(19).roots
    [2, 3, 10, 13, 14, 15]
    """
    answer = _ask("primitive_roots", [], dict(options, modulus=modulus, all=all))
    return _section(results.PrimitiveRoots, "root", answer)


def multipliers(
    modulus: Integer, increment: Integer = 0, *, all: bool = False, **options: Unpack[Work]
) -> results.Multipliers:
    """The multipliers of full period, or of the largest order if `increment` is 0.

    `values` lists them if there are at most 100, or with `all` at most 10**6.

    >>> found = multipliers(16, 3)
    >>> found.rule, found.values
    ('a = 1 mod 4', [1, 5, 9, 13])
    """
    answer = _ask("multipliers", [], dict(options, modulus=modulus, increment=increment, all=all))
    return _section(results.Multipliers, "multipliers", answer)


def worked_table(
    generator: AnyGenerator, count: SupportsIndex = 10, **options: Unpack[Options]
) -> results.WorkedTable:
    """The seed and the next `count` steps as they are worked by hand: n, ax + c, x and u.

    >>> [(row.unreduced, row.x) for row in worked_table("lcg(a=21, c=7, m=64, seed=9)", 2).rows]
    [(None, 9), (196, 4), (91, 27)]
    """
    answer = _ask("worked_table", [generator], dict(options, count=count))
    return _section(results.WorkedTable, "worked", answer)


def spectral(
    generator: AnyGenerator, dims: Span | None = None, **options: Unpack[SpectralOptions]
) -> results.Spectral:
    """How far apart the planes are that successive values lie on, in up to 48 dimensions.

    `lag` tests every lag-th value, and `indices` the values at those places. `projections` finds
    the worst of many sets of places.

    >>> spectral("randu", 3).dimensions[0].planes
    15
    """
    answer = _ask("spectral", [generator], dict(options, dims=dims))
    return _section(results.Spectral, "spectral", answer)


def correlation(
    generator: AnyGenerator, lags: Span | None = None, **options: Unpack[Options]
) -> results.Correlation:
    """The exact serial correlation at `lags` (1 by default), and the chance of a step down.

    >>> correlation("lcg(a=5, c=3, m=16)").descent_probability
    Fraction(9, 16)
    """
    answer = _ask("correlation", [generator], dict(options, lags=lags))
    return _section(results.Correlation, "correlation", answer)


def jump(
    generator: AnyGenerator,
    steps: Integer | None = None,
    *,
    streams: SupportsIndex | None = None,
    **options: Unpack[Options],
) -> results.Jump:
    """The generator that takes `steps` steps at once, and whether streams so far apart are related.

    With `streams`, `starts` has the first states of that many. Without `steps`, a number is then
    chosen for which they fit in the period and are not related.

    >>> jump("minstd", 10_000).state
    1043618065
    >>> jump("minstd", 10_000, streams=2).starts
    [1, 1043618065]
    """
    answer = _ask("jump", [generator], dict(options, steps=steps, streams=streams))
    document = _document(answer)
    return results.Jump._of(answer, {**document["jump"], "spectral": document["spectral"]})


def code(
    generator: AnyGenerator | None = None,
    *,
    language: Written,
    word: Literal[32, 64] | None = None,
    permute: Integer | None = None,
    demo: bool = False,
    seed: Integers | None = None,
    library_seed: Integer | None = None,
    **options: Unpack[Work],
) -> results.Code:
    """Source code in `language` for `generator`, or without one for the best known LCG.

    `word` is the size of that LCG. With `permute`, the code visits each of 0 to `permute` - 1 once
    instead. `demo` adds a main program. To name the language of code that is read, make a
    `Generator` of it first.

    >>> "16807" in code("minstd", language="c").text
    True
    """
    keywords = dict[str, object](options, seed=seed, library_seed=library_seed)
    handles = [] if generator is None else [take_generator(generator, keywords)]
    keywords.update(language=language, word=word, permute=permute, demo=demo)
    return _section(results.Code, "code", _answer("code", handles, keywords))


def distance(
    generator: AnyGenerator, start: Integers, end: Integers, **options: Unpack[Options]
) -> results.Distance:
    """How many steps take the state `start` to the state `end`. Give a combination lists.

    >>> distance("minstd", 1, 1043618065).steps
    10000
    """
    answer = _ask("distance", [generator], dict(options, start=start, end=end))
    return _section(results.Distance, "distance", answer)


def identify(
    values: Iterable[Integer | float | Decimal | Fraction | None] | str,
    generator: AnyGenerator | None = None,
    *,
    a: Integer | None = None,
    c: Integer | None = None,
    m: Integer | None = None,
    signed: bool = False,
    scaled: Integer | None = None,
    remainder: Integer | None = None,
    top: SupportsIndex | None = None,
    **options: Unpack[IdentifyOptions],
) -> results.Identification:
    """Every generator and state that gives some successive `values`, and what comes next.

    Give what you know: the `generator`, or some of `a`, `c` and `m`. The values are integers or
    fractions. They may be `signed`, `scaled` as floor(N u), or a `remainder` as in rand() % N, or
    come from a `call` such as "nextInt(6) + 1". `None` is a value that was missed. The libraries
    are run from the seeds in `library_seed`, by default `range(65536)`.

    >>> match = identify([41, 18467, 6334, 26500, 19169]).matches[0]
    >>> match.name, match.library_seed, match.next
    ('msvc', 1, [15724, 11478, 29358])
    """
    keywords = dict[str, object](options, values=values, a=a, c=c, m=m, top=top)
    keywords.update(signed=signed, scaled=scaled, remainder=remainder)
    handles = [] if generator is None else _unseeded([generator], keywords, "arithmetic")
    answer = _answer("identify", handles, keywords)
    return _section(results.Identification, "identify", answer)


def compare(
    generators: Iterable[AnyGenerator],
    *,
    dims: Span | None = None,
    rank: Literal["nu", "min", "harmonic", "geometric"] | None = None,
    **options: Unpack[CompareOptions],
) -> results.Comparison:
    """Several generators in one table, best first. `language`, `line` and `call` apply to each.

    >>> [row.generator.name for row in compare(["randu", "minstd"]).rows]
    ['minstd', 'randu']
    """
    listed = [generators] if isinstance(generators, str | PathLike) else list(generators)
    keywords = dict[str, object](options, dims=dims, rank=rank)
    handles = _unseeded(listed, keywords)
    answer = _answer("compare", handles, keywords)
    comparison = results.Comparison._of(answer, _document(answer))
    for row in comparison.rows:
        if row.generator:
            vars(row.generator)["_source"] = handles[row.line - 1].keywords
    return comparison


def plot(
    generator: AnyGenerator,
    view: View | Iterable[View] | None = None,
    *,
    captions: bool = True,
    **options: Unpack[PlotOptions],
) -> results.Pictures:
    """Draws the lines and planes that a generator's pairs and triples lie on, or its cycles.

    >>> "<svg" in plot("randu", "triples").render("svg")
    True
    """
    answer = _ask("plot", [generator], dict(options, view=view, captions=bool(captions)))
    return results.Pictures._of(answer, {})


def test(
    generator: AnyGenerator,
    only: str | Iterable[str] | None = None,
    *,
    repeat: SupportsIndex | None = None,
    **options: Unpack[Options],
) -> results.Battery:
    """Runs statistical tests on a generator's output: the battery, or those in `only`.

    >>> test("randu", "serial(d=32, t=3, n=790000)").verdict
    'fail'
    """
    answer = _ask("test", [generator], dict(options, only=only, repeat=repeat))
    return _section(results.Battery, "empirical", answer)


def test_sample(
    values: Iterable[float],
    only: str | Iterable[str] | None = None,
    *,
    repeat: SupportsIndex | None = None,
    **options: Unpack[Work],
) -> results.Battery:
    """Runs statistical tests on up to 2**25 numbers in [0, 1) from elsewhere."""
    sample, rest = array("d"), islice(values, _MOST_VALUES)
    # In pieces, between which Python sees to signals.
    while piece := array("d", islice(rest, 1 << 16)):
        sample += piece
    answer = _ask("test_sample", [], dict(options, only=only, repeat=repeat), sample.tobytes())
    return _section(results.Battery, "empirical", answer)


# Or pytest would run them in any test module that imports them.
vars(test)["__test__"] = vars(test_sample)["__test__"] = False


def search(
    target: Integer,
    kind: Literal["lcg", "mcg"] | None = None,
    *,
    bits: SupportsIndex | None = None,
    portable: bool = False,
    max_product: Integer | None = None,
    powers_of_two: SupportsIndex | None = None,
    safe: bool = False,
    dims: Span | None = None,
    lags: Span | None = None,
    min_score: SupportsFloat | str | None = None,
    pair_score: SupportsFloat | str | None = None,
    rank: Literal["min", "harmonic", "geometric"] | None = None,
    top: SupportsIndex | Literal["all"] | None = None,
    exhaustive: bool = False,
    samples: SupportsIndex | float | None = None,
    time: Time | None = None,
    seed: SupportsIndex | None = None,
    **options: Unpack[RankingOptions],
) -> results.Search:
    """Finds the generators with the best spectral scores, and lists the `top` 20.

    `target` is a modulus, whose `kind` is "lcg" if the generator adds an increment and "mcg" if
    not. Or it is a template with ranges, such as "mrg(a1=1..180, a2=-180..-1, m=32749)". It tries
    every candidate if `exhaustive`, or so many `samples`, or for a `time`, which is 5 s by default.

    A multiplier can be held to so many `bits`, and any coefficient to Schrage's method by
    `portable`. A template's can be held to |a|(m - 1) <= `max_product`, or to sums of so many
    `powers_of_two`. With a carry, `safe` asks that (m - 1)/2 be prime too. With `pair_score`
    it samples only multipliers that score at least so much in two dimensions.

    >>> search(251, "mcg", exhaustive=True).tested
    100
    """
    keywords = dict[str, object](options, target=target, kind=kind, bits=bits, portable=portable)
    keywords.update(max_product=max_product, powers_of_two=powers_of_two, safe=safe)
    keywords.update(dims=dims, lags=lags, min_score=min_score, rank=rank, top=top)
    keywords.update(exhaustive=exhaustive, samples=samples, time=time, seed=seed)
    keywords.update(pair_score=pair_score)
    found = _section(results.Search, "search", _ask("search", [], keywords))
    lcg = {"c": int(found.question.kind == "lcg"), "m": found.question.modulus}
    for candidate in found.results:
        vars(candidate)["_lcg"] = lcg
    return found


def best(modulus: Integer | None = None, kind: Literal["lcg", "mcg"] | None = None) -> results.Best:
    """Looks up the best known multipliers, to dimensions 8, 16 and 32.

    The table has 2**e with the `kind` "lcg", and the largest prime below it with "mcg", for e = 8 to
    64 and 128. 2**e with "mcg" is there too. Without a modulus it gives the whole table.

    >>> best(2**31 - 1).rows[0].is_optimal
    True
    """
    return _section(results.Best, "best", _ask("best", [], {"modulus": modulus, "kind": kind}))


def search_modulus(
    bits: SupportsIndex,
    *,
    safe: bool = False,
    order: SupportsIndex | None = None,
    top: SupportsIndex | None = None,
    **options: Unpack[Work],
) -> results.Moduli:
    """The `top` largest primes m below 2**bits: 10 by default.

    With `safe`, (m - 1)/2 is prime too. With `order` k, so is (m**k - 1)/(m - 1).

    >>> search_modulus(64, top=1).results[0].expression
    '2^64-59'
    """
    answer = _ask("search_modulus", [], dict(options, bits=bits, safe=safe, order=order, top=top))
    return _section(results.Moduli, "moduli", answer)


def scan(*paths: str | PathLike[str], **options: Unpack[Work]) -> results.Scan:
    """Finds the hand-written linear generators under `paths`, or else the working folder.

    It rates each, and lists the worst first. `timeout` is for each generator: 5 s by default.
    """
    answer = _answer("scan", [], dict(options), paths=[fspath(path) for path in paths] or ["."])
    return _section(results.Scan, "scan", answer)


def catalogue() -> list[results.Entry]:
    """The generators that are known by name."""
    entries = _document(_ask("catalogue", [], {}))["catalogue"]
    return [results.Entry()._read(entry) for entry in entries]
