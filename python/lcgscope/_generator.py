"""Generators, with the questions as their methods."""

from typing import Unpack

from . import _questions, _stream
from ._keywords import Integer, Seeding, literal
from ._subject import AnyGenerator, Subject, source_of
from ._warnings import warn


class Generator(Subject):
    """Any generator: a name from `catalogue()`, an expression, code, or the `Path` of its file.

    `seed` is the raw state, with one value for each part or lag. `library_seed` seeds a named
    generator as its library's own call does. `arithmetic` is the type that the code computes in.

    Code may be a line, a function, a class or a whole file. `language`, such as "c" or "java",
    overrules the file's extension and what the text shows. `call` is the function to draw from,
    such as "roll(6)", without the state's argument. `line` chooses among several generators.

    An expression is one of these, as in "lcg(a=16807, m=2^31-1)":

    lcg(a=, c=, m=, seed=, bits=LO..HI)   lcg(...) - lcg(...) + ...   frac(lcg(...) + lcg(...) ...)
    mrg(a1=, a2=, ..., m=, seed=[...])    matrix(rows=[[...], ...], m=)   mixmax(n=, s=, c=)
    mwc(a=, b=, r=)   cmwc(a=, b=, r=)    awc(b=, r=, s=)   swb(b=, r=, s=)   gmwc(a=[...], b=)
    gfsr(p=, q=, bits=)   mulfib(m=, seed=[...])   middle-square(digits=, seed=)   quadratic(m=)

    >>> Generator("x = (5*x + 3) % 16", seed=7).period().length
    16
    """

    def __init__(self, text: AnyGenerator, **seeding: Unpack[Seeding]) -> None:
        super().__init__(source_of(text, seeding))

    def __repr__(self) -> str:
        source = {name: text for name, text in self._source.items() if text is not None}
        shown = [repr(source.pop("text"))] if "text" in source else []
        shown += [
            f"{name}={text if text.isdigit() else repr(text)}" for name, text in source.items()
        ]
        return f"{'Generator' if self._source.get('text') else 'Lcg'}({', '.join(shown)})"

    analyze = _questions.analyze
    period = _questions.period
    root = _questions.root
    spectral = _questions.spectral
    correlation = _questions.correlation
    jump = _questions.jump
    distance = _questions.distance
    plot = _questions.plot
    test = _questions.test
    worked_table = _questions.worked_table
    stream = _stream.stream


class Lcg(Generator):
    """x <- ax + c mod m. The seed is 1 if c is 0, and otherwise 0, unless you give one.

    >>> Lcg(65539, 0, 2**31).spectral(range(2, 7)).dimensions[1].nu_squared
    118
    """

    a: int
    c: int
    m: int
    seed: int

    def __init__(
        self, a: Integer, c: Integer = 0, m: Integer | None = None, **seeding: Unpack[Seeding]
    ) -> None:
        if m is None:
            raise ValueError("`m` is missing; write Lcg(a, c, m), or Lcg(a, m=m) if c is 0")
        Subject.__init__(self, {"a": a, "c": c, "m": m, **seeding})
        # 2^31 is 29, and 2^64 is 66.
        if isinstance(a, int) and isinstance(m, int) and m < 256 <= a:
            warn([f"m is {m}; if you meant a power, write ** in place of ^, which is exclusive or"])

    def __repr__(self) -> str:
        fields = [f"{name}={literal(getattr(self, name))}" for name in ("a", "c", "m", "seed")]
        fields += [f"arithmetic={self.arithmetic!r}"] * (self.arithmetic is not None)
        return f"Lcg({', '.join(fields)})"
