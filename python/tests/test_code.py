"""Functions and files of code, against Python's own arithmetic and the command."""

import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import lcgscope
from lcgscope import Generator

pytestmark = pytest.mark.filterwarnings("ignore::lcgscope.Note")

CASES = Path(__file__).parents[2] / "tests/cases/code"
TWO = CASES.parent / "files" / "two_generators.php"
DIE = """unsigned s = 1;
int roll(int sides) {
    s = s * 69069 + 1;
    return (s >> 16) % sides + 1;
}"""
# The mask keeps 32 bits in C, and is -1 in Java.
AMBIGUOUS = "long s = 1;\nlong next() { s = (s * 69069 + 1) & 0xFFFFFFFF; return s; }"
WIDE = "s = 1\ndef draw():\n    global s\n    s = (s * 3**41 + 1) % 2**{}\n    return s - {}"


def states(count: int, seed: int = 1) -> list[int]:
    return [seed := (seed * 69069 + 1) % 2**32 for _ in range(count)]


def rolls(count: int, sides: int, seed: int = 1) -> list[int]:
    return [(state >> 16) % sides + 1 for state in states(count, seed)]


def test_a_function_is_read_with_its_call() -> None:
    die = Generator(DIE, call="roll(6)")
    assert (die.a, die.c, die.m, die.seed) == (69069, 1, 2**32, 1)
    assert (die.code, die.language, die.line, die.reading) == (DIE, "c", 3, "proved")
    assert "(s >> 16) % sides + 1" in str(die.output)
    assert die.stream().take(50) == rolls(50, 6)
    assert die.stream(call="roll(20)", seed=7, skip=3).take(50) == rolls(53, 20, 7)[3:]
    assert die.stream("int").take(50) == states(50)


def test_every_question_takes_the_keywords() -> None:
    code: Any = {"language": "java", "line": 2, "call": "next()"}
    assert lcgscope.analyze(AMBIGUOUS, **code).generator.m == 2**64
    assert lcgscope.period(AMBIGUOUS, **code).length == 2**64
    assert lcgscope.root(AMBIGUOUS, **code).order == 2**62
    assert lcgscope.spectral(AMBIGUOUS, 2, **code).dimensions[0].nu_squared == 69069**2 + 1
    assert lcgscope.correlation(AMBIGUOUS, **code).lags[0].lag == 1
    assert lcgscope.jump(AMBIGUOUS, 2, **code).state == 69070 * 69069 + 1
    assert lcgscope.distance(AMBIGUOUS, 1, 69070 * 69069 + 1, **code).steps == 2
    assert "<svg" in lcgscope.plot(AMBIGUOUS, "pairs", **code).render("svg")
    assert len(lcgscope.test(AMBIGUOUS, "ks(n=500)", **code).tests) == 1
    rows = lcgscope.compare([AMBIGUOUS, AMBIGUOUS], **code).rows
    assert [row.generator.language for row in rows] == ["java", "java"]
    assert lcgscope.identify(states(3), AMBIGUOUS, language="c").matches[0].next == states(6)[3:]


def test_a_copy_or_a_result_is_still_the_function() -> None:
    die = Generator(DIE, call="roll(6)", seed=5)
    analysis = die.analyze()
    row = next(row for row in lcgscope.compare(["mmix", die]).rows if row.line == 2)
    copies = [eval(repr(die)), pickle.loads(pickle.dumps(die)), Generator(die)]
    for same in [*copies, analysis, analysis.generator, pickle.loads(pickle.dumps(analysis)), row]:
        assert lcgscope.stream(same).take(20) == rolls(20, 6, 5)


@pytest.mark.parametrize(
    ("name", "keywords", "dtype"),
    [
        ("c04_signed_die.c", {"call": "roll(6)"}, "int64"),
        ("c04_signed_die.c", {"form": "int"}, "int64"),
        ("c09_long_size.c", {"form": "int", "skip": 1000}, "uint64"),
        ("c09_long_size.c", {"form": "signed"}, "int64"),
        ("c09_long_size.c", {"distribution": "poisson(mean=4)"}, "int64"),
        ("js03_fixture_rand.js", {}, "float64"),
        ("cs06_mwc_pair.cs", {}, "float64"),
        ("rs08_u128.rs", {"form": "int"}, "uint64"),
    ],
)
def test_a_file_gives_the_commands_values(name: str, keywords: dict[str, Any], dtype: str) -> None:
    flags = [f"--{key.replace('form', 'as')}={value}" for key, value in keywords.items()]
    command = [sys.executable, "-m", "lcgscope", "generate", f"--source={CASES / name}", *flags]
    parse = float if dtype == "float64" else int
    expected = list(map(parse, subprocess.check_output([*command, "-n", "100"]).split()))
    stream = lcgscope.stream(CASES / name, **keywords)
    first, listed, packed = next(stream), stream.take(49), stream.array(50)
    assert [first, *listed, *packed.tolist()] == expected
    assert (type(first), packed.dtype.name) == (parse, dtype)


@pytest.mark.parametrize(
    ("bits", "less", "dtype"), [(64, 2**63, "int64"), (64, 0, "uint64"), (90, 0, "object")]
)
def test_the_dtype_holds_what_a_function_returns(bits: int, less: int, dtype: str) -> None:
    state, values = 1, lcgscope.stream(WIDE.format(bits, less)).array(500)
    assert values.dtype.name == dtype
    assert values.tolist() == [(state := (state * 3**41 + 1) % 2**bits) - less for _ in values]


def test_a_file_is_decoded_and_its_extension_is_the_language(tmp_path: Path) -> None:
    path = tmp_path / "Dice.java"
    path.write_text(AMBIGUOUS, encoding="utf-16", newline="\r\n")
    java, c = Generator(path), Generator(path, language="c")
    assert [row.generator.m for row in lcgscope.compare([path]).rows] == [2**64]
    path.unlink()
    assert (java.code, java.language, java.m) == (AMBIGUOUS, "java", 2**64)
    assert (c.language, c.m, c.period(seed=3).length) == ("c", 2**32, 2**32)


def test_a_file_that_holds_no_code_is_refused(tmp_path: Path) -> None:
    path = tmp_path / "rand.c"
    with pytest.raises(FileNotFoundError, match=r"rand\.c"):
        Generator(path)
    path.write_bytes(b"\x7fELF\2\1\1" + bytes(5))
    with pytest.raises(ValueError, match=r"rand\.c: this is a binary file"):
        Generator(path)
    path.write_text(DIE + " " * 2**24)
    with pytest.raises(ValueError, match="16 MiB"):
        Generator(path)


def test_a_line_chooses_among_generators() -> None:
    first, second = (Generator(TWO, line=line) for line in (2, 3))
    assert (first.line, second.line) == (2, 3)
    assert first.a != second.a


REFUSALS: list[tuple[Callable[[], object], str]] = [
    (lambda: Generator(AMBIGUOUS), "C or Java.*the keyword `language` set to c"),
    (lambda: Generator(DIE, language="cobol"), "^language: unknown language `cobol`"),
    (lambda: lcgscope.stream(DIE), r"`sides`.*the keyword `call` set to 'roll\(6\)'"),
    (lambda: Generator(DIE, call="toss(6)"), "^call: the code has no function `toss`"),
    (lambda: Generator(TWO), "line 3.*with the keyword `line`,"),
    (lambda: Generator(DIE, line=0), "^line: "),
    (lambda: Generator(DIE.replace("+ 1;", "+ f(s);", 1)), "^line 3: the state"),
    (lambda: Generator("randu", call="next()"), "no library call of randu"),
]


@pytest.mark.parametrize(("call", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_a_refusal_advises_keywords(call: Callable[[], object], cause: str) -> None:
    with pytest.raises(ValueError, match=cause) as caught:
        call()
    assert "--" not in str(caught.value)
