#!/usr/bin/env python3
"""Compares `generate --library-seed` and `--call` with the libraries themselves, on 64-bit Linux.

Usage: scripts/compare_libraries.py BINARY [LIBRARY...]

On Debian it needs g++, musl-tools, libgsl-dev, libboost-dev, libpcg-cpp-dev, default-jdk,
mono-mcs and r-base-core. Names after BINARY, such as Java or Mono, choose among the libraries.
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


def outside_int(seed: int) -> bool:
    return not -(2**31) <= seed < 2**31


def number(word: str) -> float:
    """An integer stays exact."""
    return int(word) if word.lstrip("-").isdigit() else float(word)


@dataclass(frozen=True)
class Case:
    entry: str
    library: str
    their_name: str
    # The value of `--as`, or None to give `their_name` as `--call`.
    form: str | None = "int"
    # What the entry's caveat says that the library does to each value.
    output: Callable[[int], int] = lambda value: value
    # The seeds that docs/catalogue.md says are refused.
    refuses: Callable[[int], bool] = lambda _: False


SAME_NAME_IN_GSL = ["randu", "vax", "transputer", "borosh13", "waterman14", "fishman18"]
SAME_NAME_IN_GSL += ["lecuyer21", "knuthran2", "r250", "ranmar"]
C_CALLS = ["rand()", "rand() % 6 + 1", "rand() / (double)RAND_MAX"]
C_CALLS += ["(float)rand() / RAND_MAX", "(int)(rand() / (RAND_MAX + 1.0) * 100)"]
BOUNDS = [1, 6, 64, 1000, 2**30, 2**30 + 1, 1200000000, 2**31 - 1]
JAVA_CALLS = [f"next{kind}()" for kind in ("Int", "Long", "Double", "Float", "Boolean")]
JAVA_CALLS += [f"nextInt({bound})" for bound in BOUNDS]
SPANS = [
    (1, 7),
    (5, 5),
    (-9, -2),
    (-1, 2**31 - 2),
    (-1, 2**31 - 1),
    (-(2**31), 2**31 - 1),
]
DOTNET_CALLS = ["Next()", "NextDouble()", *(f"Next({bound})" for bound in [0, *BOUNDS])]
DOTNET_CALLS += [f"Next({low}, {high})" for low, high in SPANS]
CASES = [
    Case("glibc", "glibc", "rand()"),
    Case("glibc-type0", "glibc", "random()"),
    Case("drand48", "glibc", "rand48"),
    Case("musl", "musl", "rand()"),
    Case("java", "Java", "nextInt()", form="signed"),
    Case("dotnet", "Mono", "Next()", refuses=outside_int),
    *(Case(name, name, call, None) for name in ("glibc", "musl") for call in C_CALLS),
    *(Case("drand48", "glibc", f"{letter}rand48()", None) for letter in "dlm"),
    Case("rand_r", "glibc", "rand_r()", None),
    *(Case("java", "Java", call, None) for call in JAVA_CALLS),
    *(Case("dotnet", "Mono", call, None, refuses=outside_int) for call in DOTNET_CALLS),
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


def driver(library: str, folder: Path) -> list[str | Path]:
    """The command that prints a library's values."""
    program = folder / library
    builds: dict[str, list[str | Path]] = {
        "glibc": ["gcc", DRIVERS / "libc.c"],
        "musl": ["musl-gcc", DRIVERS / "libc.c", "-static"],
        "GSL": ["gcc", DRIVERS / "gsl.c", "-lgsl", "-lgslcblas", "-lm"],
        "C++": ["g++", DRIVERS / "engines.cpp"],
    }
    if library in builds:
        output_of(*builds[library], "-o", program)
        return [program]
    if library == "Mono":
        output_of("mcs", f"-out:{program}.exe", DRIVERS / "Calls.cs")
        return ["mono", f"{program}.exe"]
    if library == "Java":
        output_of("javac", "-d", folder, DRIVERS / "Values.java")
        return ["java", "-cp", folder, "Values"]
    return ["Rscript", DRIVERS / "values.R"]


def our_values(binary: str, case: Case, seed: int) -> list[float] | None:
    """lcgscope's values from this library seed, or None if it refuses the seed."""
    form = f"--as={case.form}" if case.form else f"--call={case.their_name}"
    command = [
        binary,
        "generate",
        case.entry,
        f"--library-seed={seed}",
        f"--count={VALUES}",
        form,
    ]
    result = subprocess.run(command, capture_output=True, check=False)
    if result.returncode == 2:
        return None
    result.check_returncode()
    words = result.stdout.decode().split()
    return [case.output(int(word)) if case.form else number(word) for word in words]


def wrong_seeds(
    binary: str, case: Case, command: list[str | Path], seeds: list[int]
) -> list[int]:
    lines = output_of(*command, case.their_name, str(VALUES), *map(str, seeds))
    return [
        seed
        for seed, line in zip(seeds, lines.splitlines(), strict=True)
        if our_values(binary, case, seed)
        != (None if case.refuses(seed) else [number(word) for word in line.split()])
    ]


def main(binary: str, *libraries: str) -> int:
    cases = [case for case in CASES if case.library in libraries or not libraries]
    rng = random.Random(1)
    drawn = [rng.getrandbits(bits) for bits in (31, 31, 32, 64) for _ in range(5)]
    seeds = sorted({*EDGES, *drawn})
    equal = refused = wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            name: driver(name, Path(folder))
            for name in {case.library for case in cases}
        }
        for case in cases:
            faults = wrong_seeds(binary, case, commands[case.library], seeds)
            verdict = f"DIFFERS at {faults}" if faults else "agrees"
            print(f"{case.entry:14} {case.library:6} {case.their_name:40} {verdict}")
            refusals = [case.refuses(seed) for seed in seeds if seed not in faults]
            equal += refusals.count(False)
            refused += refusals.count(True)
            wrong += len(faults)
    print(f"{len(cases)} cases, {len(seeds)} seeds, {VALUES} values a stream")
    print(
        f"{equal} streams equal, {refused} seeds refused as documented, {wrong} wrong"
    )
    catalogue = json.loads(output_of(binary, "list", "--format=json"))["catalogue"]
    seeded = {entry["name"] for entry in catalogue if entry["library_seed"]}
    print("not compared:", *sorted(seeded - {case.entry for case in cases}))
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
