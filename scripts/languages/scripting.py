"""JavaScript, Python, PHP, Lua, LuaJIT and bash, whose variables have no types."""

from dataclasses import replace
from typing import ClassVar

from .writer import ATOM, Home, Program, Type, Value, Writer, integers, reals


class Untyped(Writer):
    floats = reals("float")
    parameter = "n"
    # What turns a float into an integer, and an integer into a float.
    truncations: tuple[str, ...]
    conversions: tuple[str, ...] = ("({})",)

    def cast(self, value: Value, target: Type) -> Value:
        form = self.rng.choice(self.conversions if target.real else self.truncations)
        return (
            replace(value, type=target)
            if form == "({})"
            else self.form(form, target, value)
        )

    def real_literal(self, x: float, kind: Type) -> str:
        return repr(float(x))


class JavaScript(Untyped):
    extension = "js"
    commands = ("node main.js",)
    whole = """const out = [];
const show = (x) => out.push(typeof x === "bigint" ? x : x.toExponential(17));
@SOURCES
@DRIVERS
console.log(out.join("\\n"));
"""
    driver = "{ @SETUP for (let i = 0; i < @COUNT; i++) show(@CALL); }"
    # A number is taken for wide enough even where it rounds, since people do so.
    ints = integers("number:96,number:96,number:96,bigint:128")
    truncations = ("Math.floor({})", "Math.trunc({})", "(({}) | 0)", "~~({})")
    constants = ("const {name} = {value};",)
    declaration = "let {name} = {value};"
    loop = ("for (let i = 0; i < {count}; i++) {{", "}")
    homes = (
        Home("@CONSTANTS\n[[let @V = @I;]]\nfunction next@ID(@PARAM) {\n@BODY\n}"),
        Home(
            "@CONSTANTS\nfunction make@ID([[@V~, ]]) {\n"
            "    return function next@ID(@PARAM) {\n@BODY\n    };\n}",
            setup="const next@ID = make@ID([[@I~, ]]);",
        ),
        Home(
            "@CONSTANTS\nclass Rng@ID {\n    constructor([[@V = @I~, ]]) { [[this.@V = @V;~ ]] }\n"
            "    next@ID(@PARAM) {\n@BODY\n    }\n}",
            access="this.@V",
            setup="const g = new Rng@ID();",
            call="g.next@ID(@ARG)",
        ),
        Home(
            "@CONSTANTS\nconst rng@ID = {\n[[    @V: @I,]]\n"
            "    next@ID(@PARAM) {\n@BODY\n    },\n};",
            access="this.@V",
            call="rng@ID.next@ID(@ARG)",
        ),
        Home(
            "@CONSTANTS\nconst next@ID = ([[@V]]) => {\n@BODY\n};",
            setup="[[let x = @I;]]",
            call="x = next@ID(x)",
            pure=True,
        ),
    )

    def literal(self, n: int, kind: Type) -> str:
        return self.digits(n) + "n" * (kind.name == "bigint")

    def count(self, n: int, kind: Type) -> str:
        return str(n) + "n" * (kind.name == "bigint")

    def power(self, exponent: int, kind: Type) -> str:
        if kind.name == "bigint":
            return f"(1n << {exponent}n)"
        return self.rng.choice(["(2 ** {})", "Math.pow(2, {})"]).format(exponent)

    def cast(self, value: Value, target: Type) -> Value:
        if value.type.name == "bigint":
            return self.form("Number({})", target, value)
        if target.name == "bigint":
            return self.form("BigInt({})", target, value.to(self.ints[0]))
        return super().cast(value, target)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        if left.type.name != "number":
            return super().binary(left, op, right)
        if op == "*" and self.chance(0.15):
            return self.form("Math.imul({}, {})", left.type, left, right)
        value = super().binary(
            left, ">>>" if op == ">>" and self.chance(0.6) else op, right
        )
        if op == "/":
            return self.form(self.rng.choice(self.truncations), left.type, value)
        return value

    def wrapped(self, value: Value) -> Value:
        forms = ["(({}) >>> 0)", "(({}) | 0)", "(({}) & 0xffffffff)"]
        if value.type.name == "bigint":
            forms = [
                "BigInt.asUintN(64, {})",
                "BigInt.asIntN(64, {})",
                "(({}) & 0xffffffffn)",
            ]
        return self.form(self.rng.choice(forms), value.type, value)

    def floor(self, value: Value) -> Value:
        return self.form("Math.floor({})", value.type, value)


class Python(Untyped):
    extension = "py"
    commands = ("python3 main.py",)
    header = "import math\n"
    driver = "@SETUP\nfor _ in range(@COUNT): print(@CALL)"
    ints = integers("int:128")
    truncations = ("int({})", "math.floor({})")
    conversions = ("({})", "float({})")
    constants = ("{name} = {value}",)
    declaration = "{name} = {value}"
    assignment = "{name} {op}= {value}"
    result = "return {value}"
    branch = ("if {test}:", "else:", "")
    loop = ("for _ in range({count}):", "")
    choice = "{yes} if {test} else {no}"
    homes = (
        Home(
            "@CONSTANTS\n[[@V = @I]]\ndef next@ID(@PARAM):\n        global [[@V~, ]]\n@BODY"
        ),
        Home(
            "@CONSTANTS\nclass Rng@ID:\n    def __init__(self, [[@V=@I~, ]]):\n"
            "[[        self.@V = @V]]\n    def next@ID(self, @PARAM):\n@BODY",
            access="self.@V",
            setup="g = Rng@ID()",
            call="g.next@ID(@ARG)",
        ),
        Home(
            "@CONSTANTS\ndef make@ID([[@V~, ]]):\n    def next@ID(@PARAM):\n"
            "        nonlocal [[@V~, ]]\n@BODY\n    return next@ID",
            setup="next@ID = make@ID([[@I~, ]])",
        ),
        Home(
            "@CONSTANTS\ndef next@ID([[@V]]):\n@BODY",
            setup="[[x = @I]]",
            call="x := next@ID(x)",
            pure=True,
        ),
    )

    def power(self, exponent: int, kind: Type) -> str:
        return self.rng.choice(["2**{}", "(1 << {})", "pow(2, {})"]).format(exponent)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        if op == "/" and not left.type.real:
            return Value(
                self, f"{left.within(6)} // {right.within(ATOM)}", left.type, 6
            )
        return super().binary(left, op, right)

    def wrapped(self, value: Value) -> Value:
        return value & self.rng.choice([2**32 - 1, 2**64 - 1])

    def floor(self, value: Value) -> Value:
        return self.form("math.floor({})", value.type, value)


class Php(Untyped):
    extension = "php"
    commands = ("php -d error_reporting=1 -d serialize_precision=-1 main.php",)
    header = "<?php\n"
    driver = (
        '@SETUP for ($i = 0; $i < @COUNT; $i++) echo var_export(@CALL, true), "\\n";'
    )
    ints = integers("int:64")
    truncations = ("(int)({})", "intval({})")
    conversions = ("({})", "(float)({})")
    constants = ("const {name} = {value};", "define('{name}', {value});")
    parameter = "$n"
    declaration = "{name} = {value};"
    loop = ("for ($i = 0; $i < {count}; $i++) {{", "}")
    homes = (
        Home(
            "@CONSTANTS\n[[$@V = @I;]]\nfunction next@ID(@PARAM) {\n"
            "        global [[$@V~, ]];\n@BODY\n}",
            access="$@V",
        ),
        Home(
            "@CONSTANTS\nfunction next@ID(@PARAM) {\n[[        static $@V = @I;]]\n@BODY\n}",
            access="$@V",
        ),
        Home(
            "@CONSTANTS\nclass Rng@ID {\n[[    private $@V = @I;]]\n"
            "    public function next@ID(@PARAM) {\n@BODY\n    }\n}",
            access="$this->@V",
            setup="$g = new Rng@ID();",
            call="$g->next@ID(@ARG)",
        ),
    )

    def variable(self, name: str) -> str:
        return f"${name}"

    def binary(self, left: Value, op: str, right: Value) -> Value:
        if op == "%" and left.type.real:
            return self.form("fmod({}, {})", left.type, left, right)
        if op == "/" and not left.type.real:
            return self.form("(int)({})", left.type, super().binary(left, op, right))
        return super().binary(left, op, right)

    def wrapped(self, value: Value) -> Value:
        return value & 2**32 - 1


class Lua(Untyped):
    extension = "lua"
    commands = ("lua5.4 main.lua",)
    whole = """function show(x)
    print(math.type and math.type(x) == "integer" and x or string.format("%.17e", x))
end
"""
    driver = "@SETUP\nfor i = 1, @COUNT do show(@CALL) end"
    ints = integers("integer:64")
    spellings: ClassVar = {"^": "~"}
    truncations = ("math.floor({})",)
    compound = False
    constants = ("local {name} = {value}",)
    declaration = "local {name} = {value}"
    assignment = Python.assignment
    result = Python.result
    branch = ("if {test} then", "else", "end")
    loop = ("for i = 1, {count} do", "end")
    choice = "{test} and {yes} or {no}"
    homes = (
        Home(
            "@CONSTANTS\n[[local @V = @I]]\nlocal function next@ID(@PARAM)\n@BODY\nend"
        ),
        Home(
            "@CONSTANTS\nlocal Rng@ID = { [[@V = @I~, ]] }\n"
            "function Rng@ID:next@ID(@PARAM)\n@BODY\nend",
            access="self.@V",
            call="Rng@ID:next@ID(@ARG)",
        ),
        Home(
            "@CONSTANTS\nfunction make@ID([[@V~, ]])\n"
            "    local function next@ID(@PARAM)\n@BODY\n    end\n    return next@ID\nend",
            setup="local next@ID = make@ID([[@I~, ]])",
        ),
    )

    @classmethod
    def join(cls, programs: list[Program]) -> str:
        # A block each, since Lua allows only 200 locals at once.
        blocks = (
            f"do\n{program.source}{program.driver}\nend\n" for program in programs
        )
        return cls.whole + "".join(blocks)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        if op == "/" and not left.type.real:
            return Value(
                self, f"{left.within(6)} // {right.within(ATOM)}", left.type, 6
            )
        return super().binary(left, op, right)

    def floor(self, value: Value) -> Value:
        return self.form("math.floor({})", value.type, value)


class LuaJit(Lua):
    options = ("--language", "luajit")
    commands = ("luajit main.lua",)
    ints = integers("number:96")
    largest = 0.0

    def number(self, n: float, kind: Type) -> Value:
        self.largest = max(self.largest, abs(n))
        return super().number(n, kind)

    def power(self, exponent: int, kind: Type) -> str:
        return f"2^{exponent}"

    def for_bits(self, value: Value) -> Value:
        """The bit library is defined only within 2^51, which a product may pass."""
        reduced = (
            value.constant or value.text.isdigit() or value.text.startswith("bit.")
        )
        if self.largest < (2**51 if reduced else 2**18):
            return value
        return Value(self, f"{value.within(6)} % 2^32", value.type, 6)

    def binary(self, left: Value, op: str, right: Value) -> Value:
        name = {
            "&": "band",
            "|": "bor",
            "^": "bxor",
            "<<": "lshift",
            ">>": "rshift",
        }.get(op)
        if name:
            left, right = map(self.for_bits, (left, right))
            return self.form(f"bit.{name}({{}}, {{}})", left.type, left, right)
        value = Writer.binary(self, left, op, right)
        return self.floor(value) if op == "/" and not left.type.real else value

    def wrapped(self, value: Value) -> Value:
        return value % 2**32


class Shell(Writer):
    extension = "sh"
    commands = ("bash main.sh",)
    header = "#!/bin/bash\n"
    driver = "for ((j = 0; j < @COUNT; j++)); do @CALL; done"
    ints = integers("integer:64")
    floats = ()
    constants = ("{name}=$(({value}))", "readonly {name}=$(({value}))")
    declaration = "local {name}=$(({value}))"
    assignment = "(({name} {op}= {value}))"
    result = "echo $(({value}))"
    branch = ("if (({test})); then", "else", "fi")
    loop = ("for ((i = 0; i < {count}; i++)); do", "done")
    homes = (
        Home("@CONSTANTS\n[[@V=@I]]\nnext@ID() {\n@BODY\n}", call="next@ID @ARG"),
        Home(
            "@CONSTANTS\n[[declare -i @V=@I]]\nfunction next@ID {\n@BODY\n}",
            call="next@ID @ARG",
        ),
    )

    def variable(self, name: str) -> str:
        return "$1" if name == "n" else name

    def set(self, place: Value, value: Value) -> None:
        self.emit(f"{place.text}=$(( {value.text} ))")
