"""Reading a generator, for the questions and for the classes that have them as methods."""

import json
import os
from collections.abc import Mapping
from typing import TypeAlias

from . import _native
from ._keywords import Seeding, as_text
from ._record import Record
from ._warnings import warn
from .results import Analysis, BestMultiplier, Candidate, Entry, Match, Parameters

# Enough for the library to see that a file is over its limit.
_MOST_BYTES = 2**24 + 1


class Subject(Parameters):
    """A generator that has been read."""

    _source: dict[str, str | None]
    _handle: _native.Generator

    def __init__(self, source: Mapping[str, object]) -> None:
        self.__setstate__(as_text(source))
        warn(self._handle.notes)

    def __getstate__(self) -> dict[str, str | None]:
        return self._source

    def __setstate__(self, source: dict[str, str | None]) -> None:
        vars(self).update(_source=source, _handle=_native.Generator(source))
        self._read(json.loads(self._handle.json()))

    def __hash__(self) -> int:
        return hash(self.expression)

    def __str__(self) -> str:
        return self.expression


AnyGenerator: TypeAlias = (
    Parameters | Analysis | BestMultiplier | Candidate | Entry | Match | str | os.PathLike[str]
)
"""A `Generator`, a result that describes one, a name, an expression, code, or its file's path."""


def source_of(generator: AnyGenerator, seeding: Mapping[str, object]) -> dict[str, object]:
    """What `generator` is read from, with the keywords that `seeding` gives in place of its own."""
    source: dict[str, object]
    if isinstance(generator, Subject):
        source = dict(generator._source)
    elif isinstance(generator, str):
        source = {"text": generator}
    elif isinstance(generator, os.PathLike):
        with open(generator, "rb") as file:
            name = os.fsencode(generator).decode(errors="replace")
            text, language = _native.source(name, file.read(_MOST_BYTES))
        source = {"text": text, "language": language}
    elif isinstance(generator, Record) and (described := generator._as_generator()):
        source = described
    else:
        raise TypeError(
            "a generator is a Generator, an Lcg, a result that describes one, a Path, or text such as "
            f"'randu', and not of the type {type(generator).__name__}"
        )
    given = {name: value for name, value in seeding.items() if value is not None}
    if "seed" in given or "library_seed" in given:
        source.update(seed=None, library_seed=None)
    return source | given


def take_generator(generator: AnyGenerator, keywords: dict[str, object]) -> _native.Generator:
    """Reads `generator`, and removes the keywords of its seeding from `keywords`."""
    seeding = {name: keywords.pop(name, None) for name in Seeding.__annotations__}
    if isinstance(generator, Subject) and all(value is None for value in seeding.values()):
        return generator._handle
    handle = _native.Generator(as_text(source_of(generator, seeding)))
    warn(handle.notes)
    return handle
