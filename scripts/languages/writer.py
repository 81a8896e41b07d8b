"""Writes one program. The defaults are C's; each language overrides what it spells otherwise."""

from __future__ import annotations

import random
import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import ClassVar

ATOM = 9
C_LEVELS = {"*": 6, "/": 6, "%": 6, "+": 5, "-": 5, "<<": 4, ">>": 4, ">>>": 4}
C_LEVELS |= {"&": 3, "^": 2, "|": 1}
WIRTH_LEVELS = {op: 5 if op in "+-|^" else 6 for op in C_LEVELS}


@dataclass(frozen=True)
class Type:
    name: str
    bits: int
    signed: bool = True
    real: bool = False

    @property
    def most(self) -> int:
        return (1 << self.bits - self.signed) - 1


def integers(signed: str, unsigned: str = "") -> list[Type]:
    """Parses lists such as "int:32,long:64"."""
    return [
        Type(name, int(bits), sign)
        for sign, names in ((True, signed), (False, unsigned))
        for name, bits in re.findall(r"([^,]+):(\d+)", names)
    ]


def reals(double: str, single: str = "") -> list[Type]:
    pairs = ((double, 53), (single, 24))
    return [Type(name, bits, signed=False, real=True) for name, bits in pairs if name]


@dataclass(frozen=True)
class Value:
    writer: Writer
    text: str
    type: Type
    level: int = ATOM
    constant: bool = False

    def within(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"

    def to(self, target: Type) -> Value:
        return self if target == self.type else self.writer.cast(self, target)

    def apply(self, op: str, other: Value | int) -> Value:
        if isinstance(other, int) and op in ("<<", ">>"):
            other = Value(self.writer, self.writer.count(other, self.type), self.type)
        elif isinstance(other, int):
            other = self.writer.number(other, self.type)
        return self.writer.binary(self, op, other)

    def __add__(self, other: Value | int) -> Value:
        return self.apply("+", other)

    def __sub__(self, other: Value | int) -> Value:
        return self.apply("-", other)

    def __mul__(self, other: Value | int) -> Value:
        return self.apply("*", other)

    def __truediv__(self, other: Value | int) -> Value:
        return self.apply("/", other)

    def __mod__(self, other: Value | int) -> Value:
        return self.apply("%", other)

    def __and__(self, other: Value | int) -> Value:
        return self.apply("&", other)

    def __or__(self, other: Value | int) -> Value:
        return self.apply("|", other)

    def __xor__(self, other: Value | int) -> Value:
        return self.apply("^", other)

    def __lshift__(self, other: int) -> Value:
        return self.apply("<<", other)

    def __rshift__(self, other: int) -> Value:
        return self.apply(">>", other)


@dataclass(frozen=True)
class Home:
    """Where the state lives.

    In the templates, @ID is the program's number, @R its result's type, and `[[text~separator]]`
    repeats for each state variable, with its type @T, its name @V and its seed @I.
    """

    text: str
    access: str = "@V"
    setup: str = ""
    call: str = "next@ID(@ARG)"
    # The function returns the new state, which the caller has to pass back.
    pure: bool = False

    @property
    def seeded_by_caller(self) -> bool:
        return "@I" not in self.text.replace("@ID", "")


@dataclass(frozen=True)
class Program:
    source: str
    driver: str
    options: list[str]


class Writer:
    extension: ClassVar[str]
    options: ClassVar[Sequence[str]] = ()
    # These run in a folder that holds main.EXTENSION; the last prints the values.
    commands: ClassVar[Sequence[str]]
    whole: ClassVar[str] = "@SOURCES\n@DRIVERS\n"
    header: ClassVar[str] = ""
    driver: ClassVar[str]
    homes: ClassVar[Sequence[Home]]
    ints: ClassVar[Sequence[Type]]
    floats: ClassVar[Sequence[Type]]
    levels: ClassVar[dict[str, int]] = C_LEVELS
    spellings: ClassVar[dict[str, str]] = {}
    # Whether integers of different widths may meet without a cast.
    promotes = False
    hexadecimal = "0x{:X}"
    compound = True
    constants: ClassVar[Sequence[str]]
    parameter = "{type} n"
    declaration = "{type} {name} = {value};"
    assignment = "{name} {op}= {value};"
    result = "return {value};"
    branch = ("if ({test}) {{", "} else {", "}")
    loop = ("for (int i = 0; i < {count}; i++) {{", "}")
    choice = "{test} ? {yes} : {no}"

    def __init__(self, rng: random.Random, index: int) -> None:
        self.rng = rng
        self.index = index
        self.home = rng.choice(self.homes)
        self.naming = rng.choice([0, 0, 0.5, 1])
        self.named: dict[tuple[str, Type], str] = {}
        self.definitions: list[str] = []
        self.lines: list[str] = []
        self.locals: list[Value] = []
        self.states: list[Value] = []
        self.seeds: list[tuple[str, Type, int]] = []
        self.argument = ""
        self.depth = 0

    @classmethod
    def join(cls, programs: list[Program]) -> str:
        """One file that prints the values of all the programs, in turn."""
        sources = "\n".join(program.source for program in programs)
        drivers = "\n".join(program.driver for program in programs)
        return cls.header + cls.whole.replace("@SOURCES", sources).replace(
            "@DRIVERS", drivers
        )

    def chance(self, p: float) -> bool:
        return self.rng.random() < p

    def digits(self, n: int) -> str:
        return self.hexadecimal.format(n) if n > 9 and self.chance(0.3) else str(n)

    def literal(self, n: int, kind: Type) -> str:
        return self.digits(n)

    def real_literal(self, x: float, kind: Type) -> str:
        return repr(x)

    def count(self, n: int, kind: Type) -> str:
        return str(n)

    def power(self, exponent: int, kind: Type) -> str:
        return f"(1 << {exponent})"

    def spell(self, n: float, kind: Type) -> str:
        if kind.real or isinstance(n, float):
            return self.real_literal(float(n), kind)
        if n < 0:
            return f"(-{self.literal(-n, kind)})"
        if 255 <= n < kind.most and self.chance(0.25):
            if n.bit_count() == 1:
                return self.power(n.bit_length() - 1, kind)
            if (n + 1).bit_count() == 1:
                return f"({self.power(n.bit_length(), kind)} - {self.literal(1, kind)})"
        return self.literal(n, kind)

    def variable(self, name: str) -> str:
        return name

    def number(self, n: float, kind: Type) -> Value:
        key = (repr(n), kind)
        if key not in self.named and abs(n) > 1 and self.chance(self.naming):
            name = self.named[key] = f"K{self.index}_{len(self.named)}"
            form = self.rng.choice(self.constants)
            text = form.format(name=name, type=kind.name, value=self.spell(n, kind))
            self.definitions.append(text)
        return Value(
            self, self.named.get(key) or self.spell(n, kind), kind, constant=True
        )

    def form(self, template: str, kind: Type, *operands: Value) -> Value:
        return Value(self, template.format(*(each.text for each in operands)), kind)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        level = self.levels[op]
        tight = ATOM if self.chance(0.4) else level
        symbol = self.spellings.get(op, op)
        text = f"{left.within(tight)} {symbol} {right.within(max(tight, level + 1))}"
        return Value(self, text, left.type, level)

    def cast(self, value: Value, target: Type) -> Value:
        return Value(self, f"({target.name}){value.within(ATOM)}", target)

    def widen(self, value: Value, target: Type) -> Value:
        """Casts, or at times forgets to, as people do."""
        alike = value.type.signed == target.signed and not target.real
        if self.promotes and alike and self.chance(0.4):
            return replace(value, type=target)
        return value.to(target)

    def stored(self, value: Value, target: Type) -> Value:
        return value.to(target)

    def wrapped(self, value: Value) -> Value:
        """The language's idiom for keeping a word's worth of bits."""
        return value

    def floor(self, value: Value) -> Value:
        return self.form("floor({})", value.type, value)

    def state(self, kind: Type, seed: int) -> Value:
        name = ["state", "other", "third"][len(self.states)] + str(self.index)
        self.seeds.append((name, kind, seed))
        self.states.append(Value(self, self.home.access.replace("@V", name), kind))
        return self.states[-1]

    def bound(self, n: int, kind: Type) -> Value:
        """The function's argument, for which the caller passes n."""
        self.argument = (
            self.real_literal(float(n), kind) if kind.real else self.count(n, kind)
        )
        self.bound_type = kind
        return Value(self, self.variable("n"), kind)

    def emit(self, line: str) -> None:
        self.lines.append("    " * self.depth + line)

    def let(self, value: Value, kind: Type | None = None) -> Value:
        kind = kind or value.type
        local = Value(self, self.variable(f"t{len(self.locals)}"), kind)
        self.locals.append(local)
        text = self.stored(value, kind).text
        self.emit(self.declaration.format(type=kind.name, name=local.text, value=text))
        return local

    def set(self, place: Value, value: Value) -> None:
        text = self.stored(value, place.type).text
        self.emit(self.assignment.format(name=place.text, op="", value=text))

    def update(self, place: Value, op: str, other: Value | int) -> None:
        if isinstance(other, int):
            other = self.number(other, place.type)
        if self.compound and not place.type.real and self.chance(0.6):
            self.emit(self.assignment.format(name=place.text, op=op, value=other.text))
        else:
            self.set(place, place.apply(op, other))

    def discard(self, value: Value) -> None:
        """Marks a value as used, in languages that insist."""

    def test(self, left: Value, relation: str, right: int) -> str:
        return f"{left.within(5)} {relation} {self.number(right, left.type).text}"

    def choose(self, test: str, yes: Value, no: Value) -> Value:
        return Value(
            self, self.choice.format(test=test, yes=yes.text, no=no.text), yes.type, 0
        )

    @contextmanager
    def block(self, opening: str, closing: str) -> Iterator[None]:
        self.emit(opening)
        self.depth += 1
        yield
        self.depth -= 1
        if closing:
            self.emit(closing)

    @contextmanager
    def when(self, test: str) -> Iterator[None]:
        with self.block(self.branch[0].format(test=test), self.branch[2]):
            yield

    def otherwise(self) -> None:
        self.lines.append("    " * (self.depth - 1) + self.branch[1])

    @contextmanager
    def repeat(self, count: int) -> Iterator[None]:
        with self.block(self.loop[0].format(count=count), self.loop[1]):
            yield

    def declarations(self) -> str:
        """The locals, in languages that declare them ahead of the body."""
        return ""

    def fill(self, template: str, fields: dict[str, str]) -> str:
        def each(match: re.Match[str]) -> str:
            text, _, separator = match[1].partition("~")
            return (separator or "\n").join(
                re.sub(r"@I\b", self.seed_literal(seed, kind), text)
                .replace("@T", kind.name)
                .replace("@V", name)
                for name, kind, seed in self.seeds
            )

        text = re.sub(r"\[\[(.*?)\]\]", each, template, flags=re.DOTALL)
        text = re.sub(r"@([A-Z]+)", lambda match: fields[match[1]], text)
        return re.sub(r"[,;] \)", ")", text)

    def seed_literal(self, seed: int, kind: Type) -> str:
        return (
            self.real_literal(float(seed), kind)
            if kind.real
            else self.count(seed, kind)
        )

    def finish(self, value: Value, values: int) -> Program:
        self.emit(
            self.result.format(value=self.stored(value, value.type).text, id=self.index)
        )
        home = self.home
        fields = {
            "ID": str(self.index),
            "R": value.type.name,
            "CONSTANTS": "\n".join(self.definitions),
            "LOCALS": self.declarations(),
            "BODY": textwrap.indent("\n".join(self.lines), " " * 8),
            "PARAM": self.parameter.format(type=self.bound_type.name)
            if self.argument
            else "",
            "ARG": self.argument,
            "COUNT": str(values),
        }
        fields["SETUP"] = self.fill(home.setup, fields)
        fields["CALL"] = self.fill(home.call, fields)
        options = list(self.options)
        if self.argument:
            options += ["--call", f"next{self.index}({self.argument.rstrip('n')})"]
        if home.seeded_by_caller:
            options.append("--seed=" + ",".join(str(seed) for _, _, seed in self.seeds))
        source = self.fill(home.text, fields).strip() + "\n"
        return Program(source, self.fill(self.driver, fields), options)
