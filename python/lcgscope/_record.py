"""JSON objects as read-only Python objects. A class's annotations say what each field becomes."""

import functools
import inspect
import keyword
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, ClassVar, Literal, Self, Union, get_args, get_origin, get_type_hints

from . import _native

_SHOWN_BITS = 256
_SHOWN_ITEMS = 8
# Under the least limit on `int(str)` that Python allows.
_MOST_PLAIN_DIGITS = 600

# The page has a frame of its own, so that no style passes in or out.
_FRAME = (
    '<iframe title="lcgscope" style="width: 100%; height: 32rem; border: 0" srcdoc="{}"></iframe>'
)
_FIT_FRAME = """<script>
new ResizeObserver(() => {
  const height = document.documentElement.offsetHeight;
  if (frameElement && height) frameElement.style.height = height + 1 + "px";
}).observe(document.documentElement);
</script>
"""


def integer(text: str) -> int:
    """`int(text)`, for any number of digits."""
    return int(text) if len(text) <= _MOST_PLAIN_DIGITS else int(Decimal(text))


def _converted(
    kind: object, value: object, make: Callable[[type["Record"], object], object]
) -> object:
    """`value` as the annotation `kind` has it. `make` builds the records."""
    options = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
    lists = [get_args(option)[0] for option in options if get_origin(option) is list]
    if value is None:
        return [] if lists and NoneType not in options else None
    if isinstance(value, list) and lists:
        return [_converted(lists[0], item, make) for item in value]
    for option in options:
        if isinstance(value, dict) and inspect.isclass(option) and issubclass(option, Record):
            return make(option, value)
        if isinstance(value, str) and option is Fraction and "/" in value:
            return Fraction(*map(integer, value.split("/")))
        if isinstance(value, str) and option is int and value.lstrip("-").isdigit():
            return integer(value)
        if isinstance(value, str) and option is Fraction:
            return Fraction(integer(value))
        if isinstance(value, str) and option is float:
            return float(value)
    return value


@functools.cache
def _annotations(record: type) -> dict[str, object]:
    return {name: kind for name, kind in get_type_hints(record).items() if name[0] != "_"}


def _plain(value: object) -> object:
    if isinstance(value, Record):
        return value.to_dict()
    return [_plain(item) for item in value] if isinstance(value, list) else value


def _flat(record: "Record", prefix: str = "") -> dict[str, Any]:
    row: dict[str, Any] = {}
    for key, name in record._names.items():
        value = getattr(record, name)
        if isinstance(value, Record):
            row |= _flat(value, f"{prefix}{key}.")
        elif isinstance(value, dict):
            row |= {f"{prefix}{key}.{inner}": item for inner, item in value.items()}
        elif not isinstance(value, list):
            row[prefix + key] = value
        elif value and not isinstance(value[0], Record | list):
            row[prefix + key] = tuple(value)
    return row


def _brief(value: object) -> str:
    if isinstance(value, int) and value.bit_length() > _SHOWN_BITS:
        return f"<{'negative ' * (value < 0)}int of {value.bit_length()} bits>"
    if isinstance(value, Fraction):
        return f"Fraction({_brief(value.numerator)}, {_brief(value.denominator)})"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, list):
        rest = [f"... {len(value) - _SHOWN_ITEMS} more"] * (len(value) > _SHOWN_ITEMS)
        return f"[{', '.join([*map(_brief, value[:_SHOWN_ITEMS]), *rest])}]"
    return repr(value)


class Record:
    """A part of an answer. A field that is `None` is unknown, or does not apply."""

    # The fields that `repr` shows, if the JSON has them. The default is all that have a value.
    _shown: ClassVar[tuple[str, ...]] = ()
    # The JSON's keys, each with its attribute's name.
    _names: dict[str, str]

    def _read(self, fields: Mapping[str, object], is_complete: bool = True) -> Self:
        def make(record: type[Record], fields: object) -> Record:
            assert isinstance(fields, dict)
            return record.__new__(record)._read(fields, is_complete)

        kinds = _annotations(type(self))  # type: ignore[arg-type]
        names = {key: key + "_" * keyword.iskeyword(key) for key in fields}
        values = dict.fromkeys(kinds) | {name: fields[key] for key, name in names.items()}
        for name, value in values.items():
            vars(self)[name] = _converted(kinds.get(name), value, make)
        vars(self).update(_names=names, _is_complete=is_complete)
        return self

    def to_dict(self) -> dict[str, Any]:
        """The fields of the command's JSON, with ints and Fractions where that has strings."""
        return {key: _plain(getattr(self, name)) for key, name in self._names.items()}

    def _as_generator(self) -> dict[str, object] | None:
        """The arguments of the `Generator` that this record describes, if it describes one."""
        return None

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is read-only")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        names = self._names.values()
        shown = [name for name in self._shown if name in names or not names] or [
            name for name in names if getattr(self, name) is not None
        ]
        fields = (f"{name}={_brief(getattr(self, name))}" for name in shown)
        return f"{type(self).__name__}({', '.join(fields)})"


Format = Literal["text", "json", "csv", "markdown", "latex", "html", "svg", "sarif", "gp"]


class Result(Record):
    """An answer. A result that a call returns has a report, which `print` and notebooks show."""

    _answer: _native.Answer | None = None
    _is_complete: bool
    # The field that lists the result's rows. Without one, the result is its own only row.
    _table: ClassVar[str | None] = None

    @classmethod
    def _of(cls, answer: _native.Answer, fields: Mapping[str, object]) -> Self:
        result = cls.__new__(cls)._read(fields, not answer.unfinished)
        vars(result)["_answer"] = answer
        return result

    @property
    def is_complete(self) -> bool:
        """Whether the call for this result finished in time. If not, a `None` may mean unknown."""
        return self._is_complete

    def to_rows(self) -> list[dict[str, Any]]:
        """The result's table, as flat dicts for `pandas.DataFrame` or `csv.DictWriter`.

        A part's field has a key such as "period.length", and a list of numbers is a tuple.
        Lists of parts, such as an analysis's findings, are left out.
        """
        rows = [_flat(row) for row in (getattr(self, self._table) if self._table else [self])]
        empty = dict.fromkeys(key for row in rows for key in row)
        return [empty | row for row in rows]

    def _rendered(self, format: str) -> bytes:
        if self._answer is None:
            raise ValueError("a part or a copy of a result has no report; the result itself does")
        return self._answer.render(format)

    def render(self, format: Format = "text") -> str:
        """The report, as the command prints it."""
        if format.lower() == "png":
            raise ValueError("PNG is not text; use save('FILE.png')")
        return self._rendered(format).decode()

    def save(self, path: str | Path) -> None:
        """Writes the report in the format that the file's extension names."""
        path = Path(path)
        path.write_bytes(self._rendered(path.suffix[1:] or "text"))

    def __str__(self) -> str:
        return self.render().rstrip("\n") if self._answer else repr(self)

    def _repr_html_(self) -> str | None:
        if self._answer is None:
            return None
        page = self.render("html").replace("</body>", _FIT_FRAME + "</body>")
        return _FRAME.format(page.replace("&", "&amp;").replace('"', "&quot;"))

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_answer": None}
