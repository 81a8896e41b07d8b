#!/usr/bin/env python3
"""Runs random generators with real toolchains, and compares them with `generate --source`.

On Debian for x86-64 the languages need gcc, nodejs, python3, rustc, g++, default-jdk, mono-mcs,
golang-go, php-cli, lua5.4, luajit, bash, gfortran and fp-compiler.
"""

import argparse
import json
import math
import os
import random
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path

from languages import braces, classic, recipes, scripting
from languages.writer import Program, Writer

LANGUAGES: dict[str, type[Writer]] = {
    "c": braces.C,
    "javascript": scripting.JavaScript,
    "python": scripting.Python,
    "rust": braces.Rust,
    "cpp": braces.Cpp,
    "java": braces.Java,
    "csharp": braces.CSharp,
    "go": braces.Go,
    "php": scripting.Php,
    "lua": scripting.Lua,
    "luajit": scripting.LuaJit,
    "shell": scripting.Shell,
    "fortran": classic.Fortran,
    "pascal": classic.Pascal,
}
DEFAULT = ["c", "javascript", "python", "rust"]
VALUES = 12
LEAST_READ = 0.8
REFUSED = 2
SECONDS = 60


@dataclass(frozen=True)
class Case:
    program: Program
    values: list[str]
    # The period of the values, and that of the state.
    periods: tuple[int, int] | None = None


def run_really(
    language: type[Writer], programs: list[Program], folder: Path
) -> list[list[str]]:
    """The values that each program prints."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"main.{language.extension}").write_text(language.join(programs))
    for command in language.commands:
        done = subprocess.run(
            shlex.split(command),
            cwd=folder,
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode:
            sys.exit(f"`{command}` failed:\n{done.stdout[-2000:]}{done.stderr[:4000]}")
    values = done.stdout.split()
    each, rest = divmod(len(values), len(programs))
    if rest or each < VALUES:
        sys.exit(f"`{command}` printed {len(values)} values:\n{done.stderr[:4000]}")
    return [values[start : start + each] for start in range(0, len(values), each)]


def value_cases(
    language: type[Writer], seed: str, count: int, folder: Path
) -> list[Case]:
    writers = (
        language(random.Random(f"{seed} {index}"), index) for index in range(count)
    )
    programs = [recipes.write(writer, VALUES) for writer in writers]
    return list(map(Case, programs, run_really(language, programs, folder)))


def period(values: list[str]) -> int:
    """The period that follows the tail. Each is at most a third of the values."""
    numbers = [Decimal(value) for value in values[len(values) // 3 :]]
    return next(p for p in range(1, len(numbers)) if numbers[p:] == numbers[:-p])


def period_cases(
    language: type[Writer], seed: str, count: int, folder: Path
) -> list[Case]:
    """Each small generator runs with two twins, which return its state variables."""
    programs = [
        recipes.write(
            language(random.Random(f"{seed} small {index}"), 3 * index + twin),
            3 * recipes.SMALL_STATES,
            tiny=True,
            state=state,
        )
        for index in range(count)
        for twin, state in enumerate([None, 0, 1])
    ]
    values = run_really(language, programs, folder)
    cases = []
    for index in range(0, len(programs), 3):
        returned, *states = map(period, values[index : index + 3])
        cases.append(
            Case(programs[index], values[index][:VALUES], (returned, math.lcm(*states)))
        )
    return cases


def same(real: str, ours: str, tolerance: float) -> bool:
    try:
        if real.lstrip("-").isdigit():
            return Decimal(real) == Decimal(ours)
        return (
            math.isclose(float(real), float(ours), rel_tol=tolerance, abs_tol=tolerance)
            or math.isnan(float(real))
            and math.isnan(float(ours))
        )
    except (InvalidOperation, ValueError):
        return False


def judge(binary: str, case: Case, file: Path) -> tuple[str, str]:
    """The outcome, which is agreed, refused or mismatched, and its evidence."""
    commands = [["generate", "-n", str(VALUES)]]
    if case.periods:
        commands.append(["period", "--format", "json"])
    printed: list[str] = []
    for command in commands:
        line = [binary, *command, "--source", str(file), *case.program.options]
        try:
            done = subprocess.run(
                line, capture_output=True, text=True, timeout=SECONDS, check=False
            )
        except subprocess.TimeoutExpired:
            return "mismatched", f"{command[0]} gave no answer in {SECONDS} s"
        if done.returncode == REFUSED and not printed:
            return "refused", done.stderr.strip()
        if done.returncode:
            return (
                "mismatched",
                f"{command[0]} exited with {done.returncode}: {done.stderr}",
            )
        printed.append(done.stdout)
    ours = printed[0].split()
    # Pascal's Extended is read as a double, so a last digit may differ.
    tolerance = 1e-15 if file.suffix == ".pas" else 0.0
    pairs = zip(case.values, ours)
    if len(ours) != VALUES or not all(same(*pair, tolerance) for pair in pairs):
        return "mismatched", f"real: {' '.join(case.values)}\nours: {' '.join(ours)}"
    if case.periods:
        report = json.loads(printed[1])["period"]
        lengths = [report["length"], report["state_length"]]
        if lengths != [str(length) for length in case.periods]:
            return (
                "mismatched",
                f"periods of values and state: real {case.periods}, ours {lengths}",
            )
    return "agreed", ""


def compare(name: str, options: argparse.Namespace, folder: Path) -> bool:
    started = time.monotonic()
    language = LANGUAGES[name]
    seed = f"{options.seed} {name}"
    cases = value_cases(language, seed, options.count, folder / "values")
    if options.periods:
        cases += period_cases(language, seed, options.periods, folder / "periods")
    files = [folder / f"{index}.{language.extension}" for index in range(len(cases))]
    for case, file in zip(cases, files, strict=True):
        file.write_text(language.header + case.program.source)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(judge, [options.binary] * len(cases), cases, files))
    for case, file, (outcome, evidence) in zip(cases, files, outcomes, strict=True):
        if outcome == "mismatched" or (outcome == "refused" and options.refusals):
            print(
                f"--- {outcome}: {name}/{file.name} {shlex.join(case.program.options)}"
            )
            print(f"{case.program.source}{evidence}\n")
    counts = Counter(outcome for outcome, _ in outcomes)
    read = len(cases) - counts["refused"]
    enough = read >= LEAST_READ * len(cases)
    print(
        f"{name}: {len(cases)} run, {read} read{'' if enough else ' (too few)'}, "
        f"{counts['mismatched']} mismatched, in {time.monotonic() - started:.1f} s",
        flush=True,
    )
    return enough and not counts["mismatched"]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument(
        "languages", nargs="*", help=f"all, or of: {' '.join(LANGUAGES)}"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=150, help="programs a language")
    parser.add_argument(
        "--periods", type=int, default=10, help="small ones, to check periods"
    )
    parser.add_argument(
        "--refusals", action="store_true", help="print refused programs too"
    )
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="leave the programs here"
    )
    options = parser.parse_intermixed_args()
    options.languages = (
        list(LANGUAGES) if options.languages == ["all"] else options.languages
    )
    options.languages = options.languages or DEFAULT
    if options.count < 1 or options.periods < 0:
        parser.error("--count must be positive, and --periods not negative")
    if not shutil.which(options.binary):
        parser.error(f"cannot run {options.binary}")
    for name in options.languages:
        if name not in LANGUAGES:
            parser.error(f"unknown language {name}")
        for tool in (command.split()[0] for command in LANGUAGES[name].commands):
            if tool != "./main" and not shutil.which(tool):
                parser.error(f"{name} needs {tool}, which is not installed")
    return options


def main() -> None:
    options = parse_options()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        passed = [compare(name, options, folder / name) for name in options.languages]
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
