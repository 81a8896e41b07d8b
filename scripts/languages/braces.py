"""C, C++, Java, C#, Rust and Go."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from .writer import ATOM, WIRTH_LEVELS, Home, Type, Value, Writer, integers, reals


class Suffixed(Writer):
    """What C, Java and C# share."""

    promotes = True

    def real_literal(self, x: float, kind: Type) -> str:
        return repr(x) + "f" * (kind.bits == 24)

    def suffix(self, kind: Type) -> str:
        return (
            "" if kind.bits < 32 else "U" * (not kind.signed) + "L" * (kind.bits > 32)
        )

    def literal(self, n: int, kind: Type) -> str:
        return self.digits(n) + (
            self.suffix(kind) if n >= 2**31 or self.chance(0.5) else ""
        )

    def power(self, exponent: int, kind: Type) -> str:
        return f"(1{self.suffix(kind)} << {exponent})"

    def stored(self, value: Value, target: Type) -> Value:
        return self.cast(value, target) if target.bits < 24 else value.to(target)


class C(Suffixed):
    extension = "c"
    commands = ("gcc -O0 -fwrapv -ffp-contract=off -w main.c -o main -lm", "./main")
    header = "#include <math.h>\n#include <stdint.h>\n"
    whole = """#include <stdio.h>
static void show(long double x, int real) { printf(real ? "%.17Le\\n" : "%.0Lf\\n", x); }
@SOURCES
int main(void) {
@DRIVERS
}
"""
    driver = "{ @SETUP for (int i = 0; i < @COUNT; i++) show(@CALL, (@R)0.5 != 0); }"
    ints = integers(
        "int:32,int32_t:32,long:64,long long:64,int64_t:64,short:16",
        "unsigned:32,uint32_t:32,unsigned int:32,unsigned long:64,uint64_t:64,"
        "unsigned long long:64,uint16_t:16,unsigned char:8",
    )
    floats = reals("double", "float")
    constants: ClassVar[Sequence[str]] = (
        "#define {name} {value}",
        "static const {type} {name} = {value};",
    )
    homes: ClassVar[Sequence[Home]] = (
        Home("@CONSTANTS\n[[static @T @V = @I;]]\n@R next@ID(@PARAM) {\n@BODY\n}"),
        Home("@CONSTANTS\n@R next@ID(@PARAM) {\n[[    static @T @V = @I;]]\n@BODY\n}"),
        Home(
            "@CONSTANTS\n[[typedef @T @V_t;\n@V_t @V = @I;]]\n"
            "void reseed@ID(int s) { [[@V = s * 69069u + 1;~ ]] }\n@R next@ID(@PARAM) {\n@BODY\n}"
        ),
        Home(
            "@CONSTANTS\n@R next@ID([[@T *@V~, ]], @PARAM) {\n@BODY\n}",
            access="(*@V)",
            setup="[[@T @V = @I;]]",
            call="next@ID([[&@V~, ]], @ARG)",
        ),
        Home(
            "@CONSTANTS\ntypedef struct { [[@T @V;~ ]] } rng@ID;\n"
            "@R next@ID(rng@ID *g, @PARAM) {\n@BODY\n}",
            access="g->@V",
            setup="rng@ID g = { [[@I~, ]] };",
            call="next@ID(&g, @ARG)",
        ),
        Home(
            "@CONSTANTS\n@R next@ID([[@T @V]]) {\n@BODY\n}",
            setup="[[@T x = @I;]]",
            call="x = next@ID(x)",
            pure=True,
        ),
    )

    def literal(self, n: int, kind: Type) -> str:
        if n < 2**63 and self.chance(0.5):
            return self.digits(n) + self.rng.choice(
                ["", "", "", "", "u", "L", "UL", "ll", "ULL"]
            )
        return super().literal(n, kind)

    def real_literal(self, x: float, kind: Type) -> str:
        return repr(x) if self.chance(0.2) else super().real_literal(x, kind)

    def stored(self, value: Value, target: Type) -> Value:
        return replace(value, type=target) if self.chance(0.7) else value.to(target)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        if op == "%" and left.type.real:
            name = "fmodf" if left.type.bits == 24 else "fmod"
            return self.form(name + "({}, {})", left.type, left, right)
        return super().binary(left, op, right)


class Cpp(C):
    extension = "cpp"
    commands = ("g++ -O0 -fwrapv -ffp-contract=off -w main.cpp -o main", "./main")
    constants = (*C.constants, "constexpr {type} {name} = {value};")
    homes = (
        C.homes[0],
        Home(
            "@CONSTANTS\nclass Rng@ID {\n[[    @T @V = @I;]]\npublic:\n"
            "    @R next@ID(@PARAM) {\n@BODY\n    }\n};",
            setup="Rng@ID g;",
            call="g.next@ID(@ARG)",
        ),
        Home(
            "@CONSTANTS\nstruct Rng@ID {\n[[    @T @V;]]\n    Rng@ID() : [[@V(@I)~, ]] {}\n"
            "    @R next@ID(@PARAM);\n};\n@R Rng@ID::next@ID(@PARAM) {\n@BODY\n}",
            access="this->@V",
            setup="Rng@ID g;",
            call="g.next@ID(@ARG)",
        ),
        Home(
            "@CONSTANTS\ninline @R next@ID([[@T &@V~, ]], @PARAM) {\n@BODY\n}",
            setup="[[@T @V = @I;]]",
            call="next@ID([[@V~, ]], @ARG)",
        ),
    )

    def cast(self, value: Value, target: Type) -> Value:
        if self.chance(0.5):
            return self.form(f"static_cast<{target.name}>({{}})", target, value)
        return super().cast(value, target)


CLASSES = [
    Home(
        "class Rng@ID {\n@CONSTANTS\n[[    private static @T @V = @I;]]\n"
        "    public static @R next@ID(@PARAM) {\n@BODY\n    }\n}",
        call="Rng@ID.next@ID(@ARG)",
    ),
    Home(
        "class Rng@ID {\n@CONSTANTS\n[[    private @T @V;]]\n"
        "    public Rng@ID([[@T @V~, ]]) { [[this.@V = @V;~ ]] }\n"
        "    public @R next@ID(@PARAM) {\n@BODY\n    }\n}",
        access="this.@V",
        setup="Rng@ID g = new Rng@ID([[(@T)(@I)~, ]]);",
        call="g.next@ID(@ARG)",
    ),
    Home(
        "class Rng@ID {\n@CONSTANTS\n    public static @R next@ID([[@T @V]]) {\n@BODY\n    }\n}",
        setup="[[@T x = @I;]]",
        call="x = Rng@ID.next@ID(x)",
        pure=True,
    ),
]


class Managed(Suffixed):
    """Java and C#, which narrow nothing silently."""

    homes = CLASSES
    floats = reals("double", "float")

    def bound(self, n: int, kind: Type) -> Value:
        if kind.bits >= 24:
            return super().bound(n, kind)
        return replace(super().bound(n, self.ints[0]), type=kind)


class Java(Managed):
    extension = "java"
    commands = ("javac -nowarn main.java", "java Main")
    whole = """@SOURCES
class Main {
static StringBuilder out = new StringBuilder();
static void show(long x) { out.append(x).append('\\n'); }
static void show(double x) { out.append(x).append('\\n'); }
public static void main(String[] arguments) {
@DRIVERS
System.out.print(out);
}}
"""
    driver = "new Object() {{ @SETUP for (int i = 0; i < @COUNT; i++) show(@CALL); }};"
    ints = integers("int:32,int:32,long:64,long:64,long:64,short:16")
    constants = ("    static final {type} {name} = {value};",)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        return super().binary(
            left, ">>>" if op == ">>" and self.chance(0.5) else op, right
        )

    def floor(self, value: Value) -> Value:
        return self.form("Math.floor({})", self.floats[0], value).to(value.type)


class CSharp(Managed):
    extension = "cs"
    header = "using System;\n"
    whole = """@SOURCES
class Program {
static void Show(long x) { Console.WriteLine(x); }
static void Show(ulong x) { Console.WriteLine(x); }
static void Show(double x) { Console.WriteLine(x.ToString("E16")); }
static void Main() {
@DRIVERS
}}
"""
    driver = "{ @SETUP for (int i = 0; i < @COUNT; i++) Show(@CALL); }"
    # Without this, Mono computes single precision in doubles, unlike .NET.
    commands = ("mcs -warn:0 main.cs", "mono -O=float32 main.exe")
    ints = integers(
        "int:32,long:64,Int64:64,short:16", "uint:32,UInt32:32,ulong:64,ushort:16"
    )
    constants = ("    const {type} {name} = {value};",)

    def widen(self, value: Value, target: Type) -> Value:
        # A ushort is promoted to a signed int, which cannot meet a ulong.
        return (
            value.to(target) if value.type.bits < 32 else super().widen(value, target)
        )

    def cast(self, value: Value, target: Type) -> Value:
        return Value(self, f"({target.name})({value.text})", target)

    def floor(self, value: Value) -> Value:
        return self.form("Math.Floor({})", self.floats[0], value).to(value.type)


class Rust(Writer):
    extension = "rs"
    commands = (
        "rustc --edition 2021 -C overflow-checks=off --cap-lints allow main.rs",
        "./main",
    )
    whole = (
        '@SOURCES\nfn show(x: String) { println!("{x}"); }\nfn main() {\n@DRIVERS\n}\n'
    )
    driver = """{ @SETUP for _ in 0..@COUNT { let x = @CALL;
show(if 0.5 as @R as f64 == 0.0 { x.to_string() } else { format!("{:e}", x as f64) }); } }"""
    ints = integers(
        "i32:32,i64:64,i16:16,i128:128", "u32:32,u32:32,u64:64,usize:64,u128:128,u8:8"
    )
    floats = reals("f64", "f32")
    constants = ("const {name}: {type} = {value};",)
    parameter = "n: {type}"
    declaration = "let mut {name}: {type} = {value};"
    result = "{value}"
    branch = ("if {test} {{", "} else {", "}")
    loop = ("for _ in 0..{count} {{", "}")
    choice = "if {test} {{ {yes} }} else {{ {no} }}"
    homes = (
        Home(
            "@CONSTANTS\npub struct Rng@ID { [[@V: @T~, ]] }\nimpl Rng@ID {\n"
            "    pub fn new() -> Self { Self { [[@V: @I~, ]] } }\n"
            "    pub fn next@ID(&mut self, @PARAM) -> @R {\n@BODY\n    }\n}",
            access="self.@V",
            setup="let mut g = Rng@ID::new();",
            call="g.next@ID(@ARG)",
        ),
        Home(
            "@CONSTANTS\nfn next@ID([[@V: &mut @T~, ]], @PARAM) -> @R {\n@BODY\n}",
            access="(*@V)",
            setup="[[let mut @V: @T = @I;]]",
            call="next@ID([[&mut @V~, ]], @ARG)",
        ),
        Home(
            "@CONSTANTS\n[[static mut @V: @T = @I;]]\n"
            "fn next@ID(@PARAM) -> @R {\n    unsafe {\n@BODY\n    }\n}"
        ),
        Home(
            "@CONSTANTS\nfn next@ID([[mut @V: @T]]) -> @R {\n@BODY\n}",
            setup="[[let mut s: @T = @I;]]",
            call="{ s = next@ID(s); s }",
            pure=True,
        ),
    )

    def literal(self, n: int, kind: Type) -> str:
        digits = f"{n:_}" if self.chance(0.2) else self.digits(n)
        return digits + kind.name * self.chance(0.3)

    def cast(self, value: Value, target: Type) -> Value:
        return Value(self, f"({value.within(ATOM)} as {target.name})", target)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        if left.constant and not left.text.startswith("K"):
            # A method call or a cast would find the type of a bare literal undecided.
            typed = re.sub(r"\w[\w.]*", rf"\g<0>{left.type.name}", left.text, count=1)
            left = left if left.type.name in left.text else replace(left, text=typed)
        method = {"*": "wrapping_mul", "+": "wrapping_add", "-": "wrapping_sub"}.get(op)
        if method and not left.type.real and self.chance(0.5):
            return Value(self, f"{left.within(ATOM)}.{method}({right.text})", left.type)
        return super().binary(left, op, right)

    def floor(self, value: Value) -> Value:
        return Value(self, f"{value.within(ATOM)}.floor()", value.type)


class Go(Writer):
    extension = "go"
    commands = ("go build -o main main.go", "./main")
    header = 'package main\n\nimport "math"\n'
    whole = """import "fmt"
var _ = math.Pi
func show(x interface{}) {
    switch v := x.(type) {
    case float32: fmt.Printf("%.17e\\n", float64(v))
    case float64: fmt.Printf("%.17e\\n", v)
    default: fmt.Println(v)
    }
}
@SOURCES
func main() {
@DRIVERS
}
"""
    driver = "{\n@SETUP\nfor i := 0; i < @COUNT; i++ { show(@CALL) }\n}"
    ints = integers(
        "int:64,int32:32,int64:64,int16:16", "uint32:32,uint64:64,uint:64,uint8:8"
    )
    floats = reals("float64", "float32")
    levels = WIRTH_LEVELS
    constants = ("const {name} = {value}", "const {name} {type} = {value}")
    parameter = "n {type}"
    declaration = "{name} := {value}"
    assignment = "{name} {op}= {value}"
    result = "return {value}"
    branch = Rust.branch
    loop = ("for i := 0; i < {count}; i++ {{", "}")
    choice = ""
    homes = (
        Home("@CONSTANTS\n[[var @V @T = @I]]\nfunc next@ID(@PARAM) @R {\n@BODY\n}"),
        Home(
            "@CONSTANTS\ntype Rng@ID struct {\n[[    @V @T]]\n}\n"
            "func (g *Rng@ID) next@ID(@PARAM) @R {\n@BODY\n}",
            access="g.@V",
            setup="g := Rng@ID{ [[@I~, ]] }",
            call="g.next@ID(@ARG)",
        ),
        Home(
            "@CONSTANTS\nfunc make@ID() func(@PARAM) @R {\n[[    @V := @T(@I)]]\n"
            "    next@ID := func(@PARAM) @R {\n@BODY\n    }\n    return next@ID\n}",
            setup="next@ID := make@ID()",
        ),
    )

    def cast(self, value: Value, target: Type) -> Value:
        return self.form(target.name + "({})", target, value)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        if op == "%" and left.type.real:
            double = self.floats[0]
            rest = self.form(
                "math.Mod({}, {})", double, left.to(double), right.to(double)
            )
            return rest.to(left.type)
        return super().binary(left, op, right)

    def floor(self, value: Value) -> Value:
        double = self.floats[0]
        return self.form("math.Floor({})", double, value.to(double)).to(value.type)

    def discard(self, value: Value) -> None:
        if value in self.locals:
            self.emit(f"_ = {value.text}")
