#!/usr/bin/env python3
"""Compares `generate --library-seed` with the libraries themselves, on 64-bit Linux.

Usage: scripts/compare_libraries.py BINARY

On Debian it needs g++, musl-tools, libgsl-dev, libboost-dev, libpcg-cpp-dev, default-jdk and
r-base-core.
"""

import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

DRIVERS = Path(__file__).parent / "libraries"
VALUES = 3000
RAN0_MASK = 123459876
MODULI = [2**31 - 1, 2**31 - 85, 2**31 - 249, 30082 * 177**2]
EDGES = [0, 1, 2, 42, -1, -2, RAN0_MASK, RAN0_MASK ^ (2**31 - 1), 0x5DEECE66D]
EDGES += [2**e + d for e in (31, 32, 36, 48, 63) for d in (-1, 0, 1)]
EDGES += [-(2**31), 1 - 2**31, -(2**32), -(2**63), 2**64 - 1]
EDGES += [k * m for m in MODULI for k in (1, 2, 3)]


def rotated(word: int, by: int, width: int) -> int:
    return (word >> by | word << (width - by)) % (1 << width)


def pcg32_output(state: int) -> int:
    return rotated(((state ^ state >> 18) >> 27) % 2**32, state >> 59, 32)


def pcg64_output(state: int) -> int:
    return rotated((state ^ state >> 64) % 2**64, state >> 122, 64)


def outside_r(seed: int) -> bool:
    return abs(seed) >= 2**31


@dataclass(frozen=True)
class Case:
    entry: str
    library: str
    their_name: str
    form: str = "int"
    # What the entry's caveat says that the library does to each value.
    output: Callable[[int], int] = lambda value: value
    # The seeds that docs/catalogue.md says are refused.
    refuses: Callable[[int], bool] = lambda _: False


SAME_NAME_IN_GSL = ["randu", "vax", "transputer", "borosh13", "waterman14", "fishman18"]
SAME_NAME_IN_GSL += ["lecuyer21", "knuthran2", "r250", "ranmar"]
CASES = [
    Case("glibc", "glibc", "rand"),
    Case("glibc-type0", "glibc", "initstate"),
    Case("drand48", "glibc", "drand48"),
    Case("musl", "musl", "rand"),
    Case("java", "Java", "Random", form="signed"),
    Case("minstd", "C++", "minstd_rand0"),
    Case("minstd2", "C++", "minstd_rand"),
    Case("rcarry", "C++", "ranlux24_base"),
    Case("ranlux24_base", "C++", "ranlux24_base"),
    Case("ranlux48_base", "C++", "ranlux48_base"),
    Case("mt19937", "C++", "mt19937"),
    Case("ranecu", "C++", "ecuyer1988"),
    Case("pcg32", "C++", "pcg32", output=pcg32_output),
    Case("pcg64", "C++", "pcg64", output=pcg64_output),
    *(Case(name, "GSL", name) for name in SAME_NAME_IN_GSL),
    Case("ansi-c", "GSL", "rand"),
    Case("cray", "GSL", "ranf"),
    Case("gsl-mrg", "GSL", "mrg"),
    Case("gsl-cmrg", "GSL", "cmrg", output=lambda value: value % (2**31 - 1)),
    Case("ran0", "GSL", "ran0", refuses=lambda n: n == RAN0_MASK or not 0 <= n < 2**36),
    Case("taus88", "GSL", "taus", refuses=lambda n: n != 0 and n % 2**32 == 0),
    Case("wichmann-hill", "R", "Wichmann-Hill", refuses=outside_r),
    Case("mrg32k3a", "R", "L'Ecuyer-CMRG", refuses=outside_r),
]


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def drivers(folder: Path) -> dict[str, list[str | Path]]:
    """The command that prints each library's values."""

    def built(compiler: str, source: str, *flags: str) -> list[str | Path]:
        program = folder / f"{compiler}-{Path(source).stem}"
        output_of(compiler, DRIVERS / source, "-o", program, *flags)
        return [program]

    return {
        "glibc": built("gcc", "libc.c"),
        "musl": built("musl-gcc", "libc.c", "-static"),
        "GSL": built("gcc", "gsl.c", "-lgsl", "-lgslcblas", "-lm"),
        "C++": built("g++", "engines.cpp"),
        "Java": ["java", DRIVERS / "Values.java"],
        "R": ["Rscript", DRIVERS / "values.R"],
    }


def our_values(binary: str, case: Case, seed: int) -> list[int] | None:
    """lcgscope's values from this library seed, or None if it refuses the seed."""
    flags = [f"--library-seed={seed}", f"--count={VALUES}", f"--as={case.form}"]
    command = [binary, "generate", case.entry, *flags]
    result = subprocess.run(command, capture_output=True, check=False)
    if result.returncode == 2:
        return None
    result.check_returncode()
    return [case.output(int(value)) for value in result.stdout.split()]


def wrong_seeds(
    binary: str, case: Case, driver: list[str | Path], seeds: list[int]
) -> list[int]:
    lines = output_of(*driver, case.their_name, str(VALUES), *map(str, seeds))
    return [
        seed
        for seed, line in zip(seeds, lines.splitlines(), strict=True)
        if our_values(binary, case, seed)
        != (None if case.refuses(seed) else [int(value) for value in line.split()])
    ]


def main(binary: str) -> int:
    rng = random.Random(1)
    drawn = [rng.getrandbits(bits) for bits in (31, 31, 32, 64) for _ in range(5)]
    seeds = sorted({*EDGES, *drawn})
    equal = refused = wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        commands = drivers(Path(folder))
        for case in CASES:
            faults = wrong_seeds(binary, case, commands[case.library], seeds)
            verdict = f"DIFFERS at {faults}" if faults else "agrees"
            print(f"{case.entry:14} {case.library:6} {verdict}")
            refusals = [case.refuses(seed) for seed in seeds if seed not in faults]
            equal += refusals.count(False)
            refused += refusals.count(True)
            wrong += len(faults)
    print(f"{len(CASES)} entries, {len(seeds)} seeds, {VALUES} values a stream")
    print(
        f"{equal} streams equal, {refused} seeds refused as documented, {wrong} wrong"
    )
    catalogue = json.loads(output_of(binary, "list", "--format=json"))["catalogue"]
    seeded = {entry["name"] for entry in catalogue if entry["library_seed"]}
    print("not compared:", *sorted(seeded - {case.entry for case in CASES}))
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
