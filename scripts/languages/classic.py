"""Fortran and Pascal, which declare their locals ahead of the body."""

import textwrap
from dataclasses import replace
from typing import ClassVar

from .writer import (
    ATOM,
    WIRTH_LEVELS,
    Home,
    Program,
    Type,
    Value,
    Writer,
    integers,
    reals,
)


class Fortran(Writer):
    extension = "f90"
    commands = (
        "gfortran -O0 -fwrapv -ffree-line-length-none -w main.f90 -o main",
        "./main",
    )
    whole = "@SOURCES\nprogram main\n@DRIVERS\nend program\n"
    driver = """block
use rng@ID
integer :: j
@R :: x
@SETUP
do j = 1, @COUNT
x = @CALL
if ((x * 0 + 1) / 2 == 0) then
print *, x
else
print '(es26.17e3)', dble(x)
end if
end do
end block"""
    ints = integers(
        "integer:32,integer(4):32,integer(8):64,integer(kind=8):64,integer*8:64"
    )
    floats = reals("double precision", "real")
    hexadecimal = "{}"
    compound = False
    constants = ("{type}, parameter :: {name} = {value}",)
    declaration = "{name} = {value}"
    assignment = "{name} = {value}"
    parameter = "n"
    result = "next{id} = {value}"
    branch = ("if ({test}) then", "else", "end if")
    loop = ("do i = 1, {count}", "end do")
    choice = "merge({yes}, {no}, {test})"
    homes = (
        Home(
            "module rng@ID\nimplicit none\n@CONSTANTS\n[[@T :: @V = @I]]\ncontains\n"
            "function next@ID(@PARAM)\n@R :: next@ID\n@LOCALS\n@BODY\nend function\nend module"
        ),
        Home(
            "module rng@ID\ncontains\n@R function next@ID(@PARAM)\n@CONSTANTS\n"
            "[[@T, save :: @V = @I]]\n@LOCALS\n@BODY\nend function\nend module"
        ),
        Home(
            "module rng@ID\n@CONSTANTS\ncontains\n@R function next@ID([[@V~, ]], @PARAM)\n"
            "[[@T, intent(inout) :: @V]]\n@LOCALS\n@BODY\nend function\nend module",
            setup="[[@T :: @V = @I]]",
            call="next@ID([[@V~, ]], @ARG)",
        ),
    )

    def literal(self, n: int, kind: Type) -> str:
        return str(n) + "_8" * (kind.bits == 64)

    def real_literal(self, x: float, kind: Type) -> str:
        text = repr(float(x))
        if kind.bits == 24:
            return text
        return text.replace("e", "d") if "e" in text else text + "d0"

    def power(self, exponent: int, kind: Type) -> str:
        return f"({self.literal(2, kind)}**{exponent})"

    def bound(self, n: int, kind: Type) -> Value:
        return super().bound(n, kind if kind.real else self.ints[0]).to(kind)

    def cast(self, value: Value, target: Type) -> Value:
        form = {24: "real({})", 53: "dble({})", 32: "int({})", 64: "int({}, 8)"}[
            target.bits
        ]
        return self.form(form, target, value)

    def stored(self, value: Value, target: Type) -> Value:
        return replace(value, type=target) if self.chance(0.5) else value.to(target)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        forms = {
            "%": ["mod({}, {})", "modulo({}, {})"],
            "&": ["iand({}, {})"],
            "|": ["ior({}, {})"],
            "^": ["ieor({}, {})"],
            "<<": ["ishft({}, {})", "shiftl({}, {})"],
            ">>": ["ishft({}, -{})", "shiftr({}, {})", "shifta({}, {})"],
        }
        if op in forms:
            return self.form(self.rng.choice(forms[op]), left.type, left, right)
        return super().binary(left, op, right)

    def floor(self, value: Value) -> Value:
        return self.form("aint({})", value.type, value)

    def declarations(self) -> str:
        lines = [f"{local.type.name} :: {local.text}" for local in self.locals]
        if self.argument:
            lines.append(f"{self.bound_type.name}, intent(in) :: n")
        return "\n".join([*lines, "integer :: i"])


class Pascal(Writer):
    extension = "pas"
    commands = ("fpc -Mdelphi -O- -v0e main.pas", "./main")
    whole = """{$Q-}{$R-}
procedure Show(x: Int64); overload; begin WriteLn(x) end;
procedure Show(x: UInt64); overload; begin WriteLn(x) end;
procedure Show(x: Double); overload; begin WriteLn(x) end;
@PAIRS
begin
@RUNS
end.
"""
    driver = """@SETUP
procedure Run@ID; var j: Integer; begin for j := 1 to @COUNT do Show(@CALL) end;"""
    ints = integers(
        "Integer:32,LongInt:32,Int64:64,SmallInt:16",
        "Cardinal:32,LongWord:32,UInt64:64,Word:16",
    )
    floats = reals("Double", "Single")
    levels = WIRTH_LEVELS
    spellings: ClassVar = {
        "%": "mod",
        "&": "and",
        "|": "or",
        "^": "xor",
        "<<": "shl",
        ">>": "shr",
    }
    promotes = True
    hexadecimal = "${:X}"
    compound = False
    constants = ("const {name} = {value};", "const {name}: {type} = {value};")
    parameter = "n: {type}"
    declaration = "{name} := {value};"
    assignment = "{name} := {value};"
    result = "Result := {value};"
    branch = ("if {test} then begin", "end else begin", "end;")
    loop = ("for i := 1 to {count} do begin", "end;")
    choice = ""
    homes = (
        Home(
            "@CONSTANTS\nvar\n[[  @V: @T = @I;]]\n"
            "function next@ID(@PARAM): @R;\n@LOCALS\nbegin\n@BODY\nend;"
        ),
        Home(
            "@CONSTANTS\nfunction next@ID([[var @V: @T~; ]]; @PARAM): @R;\n"
            "@LOCALS\nbegin\n@BODY\nend;",
            setup="var [[@V: @T = @I;~ ]]",
            call="next@ID([[@V~, ]], @ARG)",
        ),
    )

    @classmethod
    def join(cls, programs: list[Program]) -> str:
        pairs = "\n".join(program.source + program.driver for program in programs)
        runs = "\n".join(f"Run{index};" for index in range(len(programs)))
        return cls.whole.replace("@PAIRS", pairs).replace("@RUNS", runs)

    def power(self, exponent: int, kind: Type) -> str:
        return f"({'Int64(1)' if exponent > 30 else 1} shl {exponent})"

    def cast(self, value: Value, target: Type) -> Value:
        if target.real:
            return replace(value, type=target)
        return self.form(
            ("Trunc" if value.type.real else target.name) + "({})", target, value
        )

    def stored(self, value: Value, target: Type) -> Value:
        if value.type.real == target.real and self.chance(0.6):
            return replace(value, type=target)
        return value.to(target)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        if op == "%" and left.type.real:
            return left - self.floor(left / right) * right
        if op == "/" and not left.type.real:
            return Value(
                self, f"{left.within(6)} div {right.within(ATOM)}", left.type, 6
            )
        return super().binary(left, op, right)

    def floor(self, value: Value) -> Value:
        return self.form("Int({})", value.type, value)

    def declarations(self) -> str:
        lines = [f"{local.text}: {local.type.name};" for local in self.locals]
        return "var\n" + textwrap.indent("\n".join([*lines, "i: Integer;"]), "  ")
