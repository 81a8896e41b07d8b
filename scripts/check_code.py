#!/usr/bin/env python3
"""Compiles and runs what `lcgscope code` prints, with warnings denied, and checks what it gives.

Values, floats and skips must be those of `generate`. Bounded integers must be those of a model
here. A walk must visit each value once, and retrace its steps. Seeds must give different streams,
and the same in every language with a hash of 64 bits.
"""

import argparse
import json
import random
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from written.cases import DEMOS, GENERATORS, WALKS, drawn
from written.toolchains import TOOLCHAINS, Action, Program

USUAL = ["python", "c", "javascript", "rust"]
WIDEST = {
    "c": 128,
    "rust": 128,
    "java": 64,
    "csharp": 64,
    "go": 64,
    "glsl": 32,
    "wgsl": 32,
}
# A float is compared to within this many units of its last place.
FLOAT_SLACK = 3


@dataclass
class Case:
    """What is done to one piece of code, and the values that each printed line may have."""

    name: str
    text: str
    actions: list[Action] = field(default_factory=list)
    wanted: list[range] = field(default_factory=list)

    def do(self, name: str, argument: int = 0, *values: int | range) -> None:
        self.actions += [(name, argument)] * max(len(values), 1)
        self.wanted += [v if isinstance(v, range) else range(v, v + 1) for v in values]


@dataclass(frozen=True)
class Tool:
    binary: str

    def code(self, arguments: str, language: str) -> Any:
        """None if the generator is refused as too wide."""
        options = ["--language", language, "--format=json", "--timeout=2s"]
        command = [self.binary, "code", *shlex.split(arguments), *options]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode == 2 and re.search(
            r"needs \d+ bits|32 bits|shader", done.stderr
        ):
            return None
        if done.returncode:
            sys.exit(f"{shlex.join(command)}: {done.stderr}")
        return json.loads(done.stdout)["code"]


@cache
def generate(tool: Tool, expression: str, count: int, *options: str) -> list[str]:
    command = [tool.binary, "generate", expression, "-n", str(count), *options]
    return subprocess.run(
        command, capture_output=True, text=True, check=True
    ).stdout.split()


def integers(tool: Tool, expression: str, count: int, skip: int = 0) -> list[int]:
    return [
        int(x) for x in generate(tool, expression, count, "--as=int", f"--skip={skip}")
    ]


def stated(pattern: str, text: str) -> int:
    """A number in the code's comments, such as 2^31-1."""
    found = re.search(pattern + r"(\d+)(?:\^(\d+))?([-+]\d+)?(?:\^(\d+))?", text)
    assert found, pattern
    base, exponent, offset, power = found.groups()
    shift = int(offset or 0) * abs(int(offset or 0)) ** (int(power or 1) - 1)
    return int(int(base) ** int(exponent or 1) + shift)


def python_class(tool: Tool, arguments: str) -> Any:
    names: dict[str, Any] = {}
    exec(tool.code(arguments, "python")["text"], names)  # noqa: S102
    return names["Lcg"]


def add_bounded(case: Case, tool: Tool, expression: str) -> None:
    lowest = stated("next value, from ", case.text)
    count = stated(r"next value, from \d to ", case.text) + 1 - lowest
    limit = stated("for n from 1 to ", case.text)
    if limit > count:
        expression = re.sub(r", bits=[\d.]+", "", expression)
        count = stated("m=", expression)
    draws = iter(integers(tool, expression, 100))
    case.do("start")
    for n in (3, 1000, min(limit // 2 + 2, 2**63 - 1), min(limit, 2**63 - 1), 1):
        # A type that cannot hold the count makes the runs of a divisor one shorter.
        if n > limit or (limit != count and count % n == 0 and n > 1):
            continue
        results = ((draw - lowest) // (count // n) for draw in draws)
        result = next((result for result in results if result < n), None)
        if result is None:
            return
        case.do("below", n, result)


def add_seeds(case: Case, tool: Tool, arguments: str, expression: str) -> None:
    """Small hashes are held only to the range here; `check` sees that their streams differ."""
    lowest, highest = (
        stated(f"next value, from {before}", case.text) for before in ("", r"\d to ")
    )
    twin = python_class(
        tool, arguments if "--permute" in arguments else shlex.quote(expression)
    )
    for seed in (0, 1, 2**32 - 1):
        lcg, is_small = twin(seed), "0x85ebca6b" in case.text
        case.do("seed", seed)
        case.do(
            "next",
            0,
            *(range(lowest, highest + 1) if is_small else lcg.next() for _ in range(2)),
        )


def of_generator(tool: Tool, arguments: str, language: str) -> Case | None:
    if (code := tool.code(arguments, language)) is None:
        return None
    case, expression, is_shader = (
        Case(arguments, code["text"]),
        code["expression"],
        "sl" in language,
    )
    case.do("start")
    case.do("next", 0, *integers(tool, expression, 9))
    precision = 2 ** (24 if is_shader else 53)
    for uniform in generate(tool, expression, 3, "--skip=9"):
        scaled = int(Fraction(float(uniform)) * precision)
        case.do(
            "float",
            0,
            range(scaled - FLOAT_SLACK, min(scaled + FLOAT_SLACK + 1, precision)),
        )
    longest = 2**32 - 1 if "0x85ebca6b" in case.text else 2**64 - 1
    # Mesa's software renderer ends a shader's loops after 65,535 passes in all.
    is_slow = "one by one" in case.text or (is_shader and "lcg_horner" in case.text)
    place = 12
    for steps in (
        [5]
        if is_slow and is_shader
        else [0, 1, 1000]
        if is_slow
        else [0, 1, 1000, longest]
    ):
        case.do("skip", steps)
        case.do("next", 0, *integers(tool, expression, 3, place + steps))
        place += steps + 3
    add_bounded(case, tool, expression)
    if not (is_slow and is_shader and "a place in" in case.text):
        add_seeds(case, tool, arguments, expression)
    return case


def of_walk(tool: Tool, count: int, language: str) -> Case | None:
    arguments = f"--permute {count} --seed 7"
    if (code := tool.code(arguments, language)) is None:
        return None
    case, twin = Case(arguments, code["text"]), python_class(tool, arguments)()
    values = [twin.next() for _ in range(min(count, 100))]
    first = ", ".join(map(str, values[:5]))
    comment = re.sub(r"\n(//|#)", "", case.text)
    if (
        len(set(values)) < len(values)
        or max(values) >= count
        or f"First values: {first} " not in comment
    ):
        sys.exit(f"code {arguments} gives {values}")
    shown = values[:16]
    case.do("start")
    case.do("next", 0, *shown)
    case.do("previous", 0, *shown[-2::-1], values[-1] if count <= 100 else range(count))
    case.do("next", 0, values[0])
    add_seeds(case, tool, arguments, "")
    return case


def cases(tool: Tool, language: str, extra: Sequence[str]) -> Iterator[Case]:
    widest = WIDEST.get(language, 1000)
    listed = [
        (bits, of_generator(tool, arguments, language), arguments)
        for bits, arguments in GENERATORS
    ]
    listed += [
        ((n - 1).bit_length(), of_walk(tool, n, language), str(n)) for n in WALKS
    ]
    for bits, case, name in listed:
        if (case is None) != (bits > widest):
            sys.exit(f"{language}: {name} is {'written' if case else 'refused'}")
    yield from (case for _, case, _ in listed if case)
    yield from filter(
        None, (of_generator(tool, arguments, language) for arguments in extra)
    )


def check(tool: Tool, language: str, extra: Sequence[str]) -> None:
    # The folder outlives a failure, whose message names it.
    folder, (drive, demo) = Path(tempfile.mkdtemp()), TOOLCHAINS[language]
    listed = list(cases(tool, language, extra))
    printed = iter(
        drive(folder, [Program(case.text, case.actions) for case in listed]).split()
    )
    for case in listed:
        got = [int(next(printed)) for _ in case.wanted]
        shown = [
            action
            for action in case.actions
            if action[0] not in ("start", "seed", "skip")
        ]
        for line, (action, value, wanted) in enumerate(
            zip(shown, got, case.wanted, strict=True)
        ):
            if value not in wanted:
                sys.exit(
                    f"{language}: {case.name}: line {line}, {action} gives {value}, not {wanted}"
                )
        is_roomy = (
            case.name not in extra
            and stated(r"next value, from \d to ", case.text) > 10**4
        )
        if is_roomy and len({tuple(got[start:][:2]) for start in (-6, -4, -2)}) < 3:
            sys.exit(f"{language}: {case.name}: two seeds give one stream")
    for bits, arguments in DEMOS:
        if bits <= WIDEST.get(language, bits):
            code = tool.code(f"{arguments} --demo", language)
            got = [int(line) for line in demo(folder, code["text"]).splitlines()]
            is_walk = "--permute" in arguments
            if (
                sorted(got) != list(range(10))
                if is_walk
                else got != integers(tool, code["expression"], 10)
            ):
                sys.exit(f"{language}: the demo of {arguments} prints {got}")
    shutil.rmtree(folder)
    print(
        f"{language}: {len(listed)} programs, {sum(len(case.wanted) for case in listed)} values agree",
        flush=True,
    )


def check_seeding(tool: Tool) -> None:
    """Walks small generators from many seeds: each must have the period that `period` gives."""
    for expression in [
        "lcg(a=5, c=3, m=64)", "lcg(a=5, m=64)", "lcg(a=5, m=64, seed=4)", "lcg(a=3, m=31)", "lcg(a=2, m=31)",
        "lcg(a=3, c=4, m=31)", "lcg(a=2, m=45)", "mrg(a1=1, a2=4, m=7)", "mrg(a1=1, a2=1, m=8)",
        "lcg(a=3, m=7) - lcg(a=2, m=11)", "lcg(a=3, m=7) - lcg(a=5, m=7)",
    ]:  # fmt: skip
        command = [tool.binary, "period", expression, "--format=json"]
        length = int(json.loads(subprocess.check_output(command))["period"]["length"])
        seeded = python_class(tool, shlex.quote(expression))
        for seed in range(200):
            lcg = seeded(seed)
            values = [lcg.next() for _ in range(2 * length)]
            if (
                next(
                    (p for p in range(1, length + 1) if values[p:] == values[:-p]), None
                )
                != length
            ):
                sys.exit(
                    f"{expression}: the seed {seed} does not have the period {length}"
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument(
        "languages",
        nargs="*",
        default=USUAL,
        help=f"all, or some of {', '.join(TOOLCHAINS)}",
    )
    parser.add_argument(
        "--count", type=int, default=20, help="how many generators to draw at random"
    )
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    tool, rng = Tool(str(Path(options.binary).resolve())), random.Random(options.seed)
    extra = [drawn(rng) for _ in range(options.count)]
    check_seeding(tool)
    for language in TOOLCHAINS if "all" in options.languages else options.languages:
        check(tool, language, extra)


if __name__ == "__main__":
    main()
