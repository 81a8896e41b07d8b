"""The answers' types. Their fields are those of the command's JSON, which docs/json.md defines."""

from fractions import Fraction
from pathlib import Path
from typing import ClassVar, Literal, TypeAlias

from ._record import Record, Result
from ._warnings import warn

Verdict: TypeAlias = Literal["fail", "pass", "good", "excellent"]
TestVerdict: TypeAlias = Literal["pass", "suspect", "fail"]
Certainty: TypeAlias = Literal["proved", "probable", "published"]


class Coefficient(Record):
    """The coefficient of x(n - lag) in a recurrence."""

    lag: int
    a: int


class Schrage(Record):
    """Schrage's method, for which m = aq + r."""

    applies: bool
    q: int
    r: int


class Equivalent(Record):
    """The one generator that stands for a combination or a carry generator."""

    a: int | None
    c: int | None
    m: int
    seed: int | None
    coefficients: list[Coefficient] | None
    is_exact: bool
    is_close: bool
    shared_bits: float | None


class Component(Record):
    """A part of a combination."""

    sign: int | None
    a: int | None
    c: int | None
    m: int | None
    seed: int | list[int] | None
    bits: list[int] | None
    inverse: int | None
    schrage: Schrage | None
    order: int | None
    coefficients: list[Coefficient] | None


class Parameters(Component):
    """What a generator is made of."""

    _shown = ("expression",)
    kind: str
    name: str | None
    caveat: str | None
    expression: str
    code: str | None
    language: str | None
    line: int | None
    call: str | None
    output: str | None
    reading: Literal["proved", "sampled"] | None
    arithmetic: str | None
    library_seed: int | None
    b: int | None
    r: int | None
    s: int | None
    p: int | None
    q: int | None
    rows: list[list[int]] | None
    special: int | None
    components: list[Component] | None
    equivalent: Equivalent | None

    def _as_generator(self) -> dict[str, object] | None:
        # A function's expression is only that of its state.
        if (self.language or self.output) and "_source" in vars(self):
            return dict(vars(self)["_source"])
        # The expression has the seed and the arithmetic, but not the name with its caveat.
        warn([self.caveat] if self.caveat else [])
        return {"text": self.expression}


class Partial(Record):
    """What is known of a period or an order that is unknown."""

    multiple_of: int
    divisor_of: int | None


class Condition(Record):
    """A condition for the longest period."""

    _shown = ("name", "holds")
    name: str
    holds: bool | None
    statement: str
    evidence: str | None


class Cycles(Record):
    """A length, and how many cycles have it."""

    length: int
    count: int


class LowBits(Record):
    """The period of the output's lowest bits."""

    bits: int
    length: int


class Period(Result):
    """How long a generator runs before it repeats."""

    _shown = ("length", "tail", "is_maximal")
    length: int | None
    state_length: int | None
    tail: int | None
    departs_at: int | None
    maximum: int | None
    is_maximal: bool | None
    conditions: list[Condition] | None
    potency: int | None
    cycles: list[Cycles] | None
    fixed_points: list[int] | None
    low_bits: list[LowBits] | None
    components: "list[Period] | None"
    primes: list[int]
    partial: Partial | None
    certainty: Certainty | None
    orbits: list[list[int]] | None
    tails: list[list[int]] | None


class Root(Result):
    """Whether a multiplier is a primitive root, and its order."""

    _shown = ("is_primitive_root", "order", "maximum_order")
    is_primitive_root: bool | None
    order: int | None
    maximum_order: int | None
    has_maximum_order: bool | None
    components: "list[Root] | None"
    primes: list[int]
    partial: Partial | None
    certainty: Certainty | None


class PrimitiveRoots(Result):
    """The smallest primitive root of a modulus, and how many there are."""

    _shown = ("smallest", "count")
    smallest: int | None
    count: int | None
    maximum_order: int | None
    primes: list[int]
    certainty: Certainty | None
    rule: str | None
    roots: list[int] | None


class Multipliers(Result):
    """The multipliers that give a modulus its longest period."""

    _shown = ("rule", "count")
    rule: str
    count: int | None
    period: int | None
    certainty: Certainty | None
    values: list[int] | None


class WorkedRow(Record):
    """One step. `unreduced` is ax + c, or what another family reduces."""

    n: int
    unreduced: int | None
    parts: list[int] | None
    x: int | None
    output: int | None
    u: float | None


class WorkedTable(Result):
    """A generator's first steps, as they are worked by hand."""

    _table = "rows"
    rule: str
    rows: list[WorkedRow]


class Dimension(Record):
    """The spectral test in t dimensions."""

    _shown = ("t", "nu_squared", "planes", "score")
    t: int
    nu_squared: int | None
    nu: float | None
    bits: float | None
    mu: float | None
    score: float | None
    planes: int | None
    vector: list[int] | None
    l1_length: int | None
    marsaglia_bound: float | None


class Projection(Record):
    """The values at some places, and their score."""

    _shown = ("indices", "score")
    indices: list[int]
    nu_squared: int | None
    l1_length: int | None
    score: float
    vector: list[int]


class Projections(Record):
    """The worst of a family of projections."""

    _shown = ("limits", "merit", "lowest")
    limits: list[int]
    count: int
    merit: float | None
    lowest: Projection | None
    worst: list[Projection]


class Spectral(Result):
    """The spectral test. `dimensions` rises from the lowest that was asked for."""

    _table = "dimensions"
    _shown = ("min_score", "dimensions")
    lattice_modulus: int | None
    lag: int | None
    indices: list[int] | None
    lattice: Literal["dual", "primal"] | None
    norm: Literal["l2", "l1"] | None
    bound: Literal["best", "rogers"] | None
    min_score: float | None
    harmonic_score: float | None
    geometric_score: float | None
    dimensions: list[Dimension]
    projections: Projections | None


class Lag(Record):
    """The serial correlation at one lag."""

    lag: int
    exact: Fraction | None
    value: float | None


class Correlation(Result):
    """The exact serial correlation, and the Dedekind sum behind it."""

    _table = "lags"
    _shown = ("lags", "descent_probability")
    scope: Literal["orbit", "all-residues"] | None
    sigma: Fraction | None
    sigma_bounds: list[Fraction] | None
    partial_quotients: list[int] | None
    descent_probability: Fraction | None
    lags: list[Lag]


class Finding(Record):
    """A fault or a remark, and what to do about it."""

    _shown = ("kind", "severity")
    kind: str
    severity: Literal["failure", "warning", "note"]
    message: str
    fix: str | None
    mend: str | None
    command: str | None


class Obstacle(Record):
    """What the time did not reach."""

    section: str
    cause: str
    primes: list[int] | None
    unfactored: int | None


class Analysis(Result):
    """The verdict with its reasons, and every section."""

    _shown: ClassVar[tuple[str, ...]] = ("generator", "verdict", "period", "findings")
    generator: Parameters
    verdict: Verdict | None
    findings: list[Finding]
    period: Period | None
    root: Root | None
    spectral: Spectral | None
    correlation: Correlation | None
    working: str | None
    unfinished: list[Obstacle]

    def _as_generator(self) -> dict[str, object] | None:
        return self.generator._as_generator()


class Row(Analysis):
    """A generator in a comparison. `line` is its place among those given, from 1."""

    _shown = ("line", "generator", "verdict")
    line: int
    name: str | None
    error: str | None


class Comparison(Result):
    """Several generators, best first."""

    _table = "rows"
    rows: list[Row]


class Term(Record):
    """coefficient * x(n + stream * steps + offset)."""

    stream: int
    offset: int
    coefficient: int


class Relation(Record):
    """Terms whose sum is constant."""

    strength: Literal["copies", "short", "low-digits", "weak"]
    terms: list[Term]
    constant: int | None
    modulus: int | None


class Jump(Result):
    """The generator that takes many steps at once, and whether streams so far apart are related."""

    _shown = ("steps", "a", "c", "m", "state", "related")
    steps: int
    a: int | None
    c: int | None
    m: int | None
    components: list[Component] | None
    recurrences: list[list[int]] | None
    streams: int | None
    state: int | list[int] | None
    starts: list[int | list[int]] | None
    related: bool | None
    relation: Relation | None
    better_steps: int | None
    spectral: Spectral | None


class Code(Result):
    """Source code to paste. `print` shows `text`, and `save` writes it."""

    _shown = ("language", "expression")
    language: str
    expression: str
    text: str
    warnings: list[str]

    def save(self, path: str | Path) -> None:
        """Writes the code, or its report if the file's extension names a format of reports."""
        if Path(path).suffix.lower() in (".json", ".md", ".html"):
            super().save(path)
        else:
            Path(path).write_text(self.text)


class Distance(Result):
    """The steps from one state to another. `from_` is the JSON's `from`."""

    _shown = ("reachable", "steps")
    from_: list[int]
    to: list[int]
    reachable: bool | None
    steps: int | None
    steps_back: int | None
    period: int | None
    tail: int
    reason: str | None


class Match(Record):
    """A generator and a state that give the values. `next` and `previous` are in their form."""

    _shown = ("name", "expression", "call", "library_seed", "state", "next")
    name: str | None
    caveat: str | None
    expression: str
    a: int | None
    c: int | None
    m: int | None
    state: int | None
    visible_modulus: int | None
    next: list[int | float]
    previous: list[int | float] | None
    command: str
    call: str | None
    library_seed: int | None
    replay: str | None

    def _as_generator(self) -> dict[str, object] | None:
        if self.state is None:
            return {"text": self.name, "library_seed": self.library_seed}
        return {"text": self.name or self.expression, "seed": self.state}


class Identification(Result):
    """The generators and states behind some values."""

    _table = "matches"
    _shown = ("is_unique", "count", "matches")
    values: int
    form: Literal["integer", "signed", "scaled", "remainder", "fraction"]
    scope: str
    unsearched: list[str]
    is_unique: bool | None
    count: int | None
    at_least: int | None
    is_infinite: bool
    is_next_certain: bool | None
    more_values: int | None
    matches: list[Match]


class Trial(Record):
    """One empirical test."""

    _shown = ("call", "p_value", "verdict")
    name: str
    call: str
    statistic: float | None
    p_value: float | None
    verdict: TestVerdict | None
    status: Literal["done", "too-short", "out-of-time"]
    values: int
    exceeds_period: bool | None
    details: dict[str, float | None]


class Battery(Result):
    """Empirical tests, and the worst of their verdicts."""

    _table = "tests"
    _shown = ("verdict", "tests")
    verdict: TestVerdict | None
    repeat: int
    levels: int | None
    tests: list[Trial]


class Candidate(Record):
    """A generator that a search found: a multiplier `a`, or the `parameters` in a template."""

    _shown = ("a", "expression", "min_score", "harmonic_score")
    # The rest of the LCG whose multiplier is `a`, which the search knows.
    _lcg: dict[str, object]
    a: int | None
    hex: str | None
    parameters: list[int] | None
    expression: str | None
    min_score: float
    harmonic_score: float
    geometric_score: float | None
    scores: list[float]
    lags: list[int]
    nu_squared: list[int] | None
    l1_lengths: list[int] | None

    def _as_generator(self) -> dict[str, object] | None:
        return {"text": self.expression} if self.expression else {"a": self.a, **self._lcg}


class Extent(Record):
    """How far a search that samples was to go."""

    samples: int | None
    milliseconds: int | None


class Question(Record):
    """What a search was asked."""

    modulus: int | None
    kind: Literal["lcg", "mcg"] | None
    dims: list[int]
    lags: list[int]
    min_score: Fraction | None
    bits: int | None
    portable: bool
    template: str | None
    max_product: int | None
    powers_of_two: int | None
    safe: bool | None
    projections: list[int] | None
    bound: Literal["rogers"] | None
    lattice: Literal["primal"] | None
    norm: Literal["l1"] | None
    pair_score: Fraction | None
    rank: str
    top: int | None
    extent: Extent | Literal["exhaustive"]
    seed: int


class Shard(Record):
    """Which share of its candidates a search took."""

    index: int
    count: int


class Search(Result):
    """What a search found, best first."""

    _table = "results"
    _shown = ("tested", "found", "results")
    tested: int
    found: int
    complete: bool
    exhaustive: bool
    results: list[Candidate]
    question: Question
    shard: Shard
    draws: int | None
    version: int
    checksum: str


class BestMultiplier(Record):
    """The multiplier with the highest known score for a modulus, in dimensions 2 to t."""

    _shown = ("m", "kind", "t", "a", "score")
    m: int
    kind: Literal["lcg", "mcg"]
    t: int
    a: int
    score: float
    is_optimal: bool
    source: str

    def _as_generator(self) -> dict[str, object] | None:
        return {"a": self.a, "c": int(self.kind == "lcg"), "m": self.m}


class Best(Result):
    """Rows of the table of the best known multipliers."""

    _table = "rows"
    rows: list[BestMultiplier]


class Modulus(Record):
    """A prime below a power of two."""

    _shown = ("expression", "certainty")
    m: int
    distance: int
    expression: str
    certainty: Certainty


class Moduli(Result):
    """Primes below a power of two, largest first."""

    _table = "results"
    _shown = ("results",)
    bits: int
    order: int | None
    safe: bool
    complete: bool
    searched: int
    results: list[Modulus]


class Sighting(Record):
    """A generator that a scan found in a file."""

    _shown = ("file", "line", "expression", "verdict")
    file: str
    line: int
    language: str
    function: str | None
    expression: str
    verdict: Verdict | None
    findings: list[Finding]
    allowed: bool
    basis: Literal["file", "branch", "headers", "update", "part"]
    complete: bool
    command: str


class Unread(Record):
    """A place that looks like a generator, and could not be read."""

    file: str
    line: int
    reason: str


class Skipped(Record):
    """A file or a folder that a scan passed over."""

    file: str
    reason: str


class Scan(Result):
    """The generators in a tree of source files, worst first."""

    _table = "generators"
    files: int
    generators: list[Sighting]
    unread: list[Unread]
    skipped: list[Skipped]


class Entry(Record):
    """A generator that is known by name."""

    _shown = ("name", "expression")
    name: str
    aliases: list[str]
    expression: str
    used_in: str
    source: str
    library_seed: str | None
    caveat: str | None

    def _as_generator(self) -> dict[str, object] | None:
        return {"text": self.name}


class Pictures(Result):
    """Pictures of a generator. `render` gives text, SVG or HTML, and `save` also PNG."""

    def __repr__(self) -> str:
        return "Pictures(<print() draws them, and save() writes a file>)"

    def _repr_png_(self) -> bytes | None:
        return self._rendered("png") if self._answer else None
