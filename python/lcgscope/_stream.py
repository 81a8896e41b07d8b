"""A running generator."""

import operator
import sys
from array import array
from typing import TYPE_CHECKING, Any, Literal, Self, SupportsIndex, Unpack

from . import _native
from ._keywords import Integer, Options, as_text
from ._record import integer
from ._subject import AnyGenerator, take_generator
from ._warnings import warn

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer
    from numpy.typing import NDArray

_OWN_BYTE_ORDERS = "@=" + {"little": "<", "big": ">"}[sys.byteorder]


def _count(count: SupportsIndex) -> int:
    number = operator.index(count)
    if not 0 <= number <= sys.maxsize:
        raise ValueError(f"count: this must be from 0 to {sys.maxsize}")
    return number


class Stream:
    """An endless iterator over a generator's values, which `stream` starts."""

    def __init__(self, handle: _native.Stream) -> None:
        self._handle = handle

    @property
    def dtype(self) -> str:
        """NumPy's name for a type that holds every value: "object" for over 64 bits."""
        return self._handle.dtype

    def __repr__(self) -> str:
        return f"<lcgscope.Stream of {self.dtype}>"

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> int | float:
        value: int | float = self.take(1)[0]
        return value

    def take(self, count: SupportsIndex) -> list[Any]:
        """The next `count` values, as a list of ints or of floats."""
        # A count that no memory could hold fails here, at once.
        values: list[Any] = [None] * _count(count)
        done = 0
        while left := len(values) - done:
            batch: list[float] | list[int]
            if self.dtype == "float64":
                batch = array("d", self._handle.doubles(left)).tolist()
            else:
                batch = list(map(integer, self._handle.lines(left).split()))
            values[done : done + len(batch)] = batch
            done += len(batch)
        return values

    def array(self, shape: SupportsIndex | tuple[SupportsIndex, ...]) -> "NDArray[Any]":
        """The next values, as a NumPy array of `dtype`. Only this method needs NumPy.

        `shape` is a count, or a tuple such as (1000, 3) for triples.
        """
        try:
            import numpy
        except ImportError as error:
            raise ImportError("array() needs NumPy; take() and fill() work without it") from error
        values = numpy.empty(shape, dtype=self.dtype)
        if self.dtype == "object":
            values.reshape(-1)[:] = self.take(values.size)
        else:
            self.fill(values)
        return values

    def fill(self, out: "WriteableBuffer | NDArray[Any]") -> None:
        """Fills a NumPy array of any shape, an `array.array` or any such buffer, in place.

        Floats need one of doubles. Integers need one of integers that is wide enough.
        """
        view = memoryview(out)  # type: ignore[arg-type, unused-ignore]
        code, size = view.format.lstrip(_OWN_BYTE_ORDERS), view.itemsize
        is_float = self.dtype == "float64"
        if view.readonly or not view.c_contiguous:
            raise ValueError("out must be writable, and contiguous in C's order")
        if code not in tuple("d" if is_float else "bBhHiIlLqQnN"):
            wanted = "doubles" if is_float else "machine integers"
            raise ValueError(f"out must hold {wanted}, and not the format {view.format!r}")
        rest = view.cast("B") if view.nbytes else memoryview(b"")
        while left := len(rest) // size:
            if is_float:
                batch = self._handle.doubles(left)
            else:
                batch = self._handle.integers(left, size, code.islower())
            rest[: len(batch)] = batch
            rest = rest[len(batch) :]


def stream(
    generator: AnyGenerator,
    form: Literal["uniform", "int", "signed", "raw"] = "uniform",
    *,
    skip: Integer = 0,
    distribution: str | None = None,
    **options: Unpack[Options],
) -> Stream:
    """Runs a generator. Its first value is the seed's successor.

    `form` is a fraction of the range, the generator's own integer, that integer in two's
    complement, or 32-bit words of top bits. `skip` passes over values first, and may be negative.
    `distribution` draws variates instead, such as "normal(mean=0, sd=1)".

    For a function that was read from code, "uniform" is what it returns, and "int" is its state.

    >>> stream("minstd", "int").take(2)
    [16807, 282475249]
    """
    keywords = dict[str, object](options, form=form, skip=skip, distribution=distribution)
    subject = take_generator(generator, keywords)
    handle = _native.Stream(subject, as_text(keywords))
    warn(handle.notes)
    return Stream(handle)
