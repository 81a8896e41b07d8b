"""Tells exactly how good a linear congruential generator is, and why.

>>> import lcgscope
>>> lcgscope.analyze("randu").verdict
'fail'
>>> lcgscope.Lcg(16807, 0, 2**31 - 1).root().is_primitive_root
True

A generator is an `Lcg`, a `Generator`, the text of one (a name, an expression or code), or the
`pathlib.Path` of a file of code. A question about one is both a function and a method, and takes
the keywords of `Generator`. Every question also takes these:

timeout  seconds for open-ended work: 30 by default, and no limit for searches and tests
threads  how many to use; results never depend on it
factors  primes to try on every number that has to be factored
explain  whether the report shows the steps

What is unknown or does not apply is `None`. Bad input raises `ValueError`.
"""

from . import _native, results
from ._generator import Generator, Lcg
from ._questions import (
    analyze,
    best,
    catalogue,
    code,
    compare,
    correlation,
    distance,
    identify,
    jump,
    multipliers,
    period,
    plot,
    primitive_roots,
    root,
    scan,
    search,
    search_modulus,
    spectral,
    test,
    test_sample,
    worked_table,
)
from ._stream import Stream, stream
from ._warnings import Note, Unfinished

__version__ = _native.VERSION

__all__ = [
    "Generator",
    "Lcg",
    "Note",
    "Stream",
    "Unfinished",
    "analyze",
    "best",
    "catalogue",
    "code",
    "compare",
    "correlation",
    "distance",
    "identify",
    "jump",
    "multipliers",
    "period",
    "plot",
    "primitive_roots",
    "results",
    "root",
    "scan",
    "search",
    "search_modulus",
    "spectral",
    "stream",
    "test",
    "test_sample",
    "worked_table",
]
