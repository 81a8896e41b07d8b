#!/usr/bin/env python3
"""Rates and memory of template searches on one thread, by CPU time.

The carry search stands beside PARI/GP, which must find as many safe primes. Given an earlier
lcgscope, it also compares the searches for multipliers, whose answers must be equal.
"""

import shlex
from collections.abc import Iterator, Sequence

from harness import Run, agree, arguments, gp, peak_megabytes, run, silenced, table

ROUNDS = 3
PEER_COUNT = 400_000
MRG = "'mrg(a2=1..2^21, a3=-2^21..-1, m=2^32-209) - mrg(a1=1..2^21, a3=-2^21..-1, m=2^32-22853)'"
MRG_SEARCH = f"{MRG} --min-score 0.7 --samples 1e8"
PROJECTIONS = "-m 1048573 --kind mcg --samples 1e5 --projections 32,64,16,12,10 --top 3"


def command(binary: str, question: str) -> list[str]:
    return silenced([binary, "search", *shlex.split(question), "--threads=1", "--format=json"])


def quickest(binary: str, question: str) -> Run:
    return min((run(command(binary, question)) for _ in range(ROUNDS)), key=lambda one: one.cpu)


def in_turn(binaries: Sequence[str], question: str) -> list[Run]:
    """Each binary's best run. They take turns, so that a slow spell of the machine falls on all."""
    rounds = [[run(command(each, question)) for each in binaries] for _ in range(ROUNDS)]
    return [max(runs, key=lambda one: rate(one, "tested")) for runs in zip(*rounds, strict=True)]


def rate(result: Run, field: str) -> float:
    return int(result.json()["search"][field]) / result.cpu


def mwc(span: int) -> str:
    return f"'mwc(a=2^63..2^63+{span}, b=2^64, r=2)' --safe --exhaustive"


def carry(binary: str) -> Sequence[object]:
    script = f"""start = getabstime();
        {{print(sum(a = 2^63, 2^63 + {PEER_COUNT},
            my(m = a * 2^128 - 1); ispseudoprime(m) && ispseudoprime((m - 1) / 2)))}}
        print(getabstime() - start)"""
    primes, milliseconds = gp(script).stdout.split()
    agree(run(command(binary, mwc(PEER_COUNT))).json()["search"]["tested"], primes, "safe primes")
    ours = rate(quickest(binary, mwc(200_000_000)), "draws")
    theirs = 1000 * PEER_COUNT / int(milliseconds)
    return "safe MWC multipliers", f"{ours:,.0f}", "PARI/GP", f"{theirs:,.0f}", f"{ours / theirs:.0f}"


def combined(binary: str) -> Sequence[object]:
    ours = rate(quickest(binary, MRG_SEARCH), "tested")
    plain = rate(quickest(binary, "-m 2^128 --kind lcg --min-score 0.7 --samples 4e6"), "tested")
    return "MRG32k3a's shape", f"{ours:,.0f}", "m = 2^128", f"{plain:,.0f}", f"{ours / plain:.2f}"


def beside_earlier(binary: str, earlier: str) -> Iterator[Sequence[object]]:
    for options in [
        "-m 2^64 --kind lcg --min-score 0.75 --samples 2e7",
        "-m 2^64-59 --kind mcg --min-score 0.75 --samples 2e7",
        "-m 2^128 --kind lcg --min-score 0.75 --samples 5e6",
        "-m 2^64 --kind lcg --samples 1e7",
        "-m 2^64 --kind lcg --dims 2..32 --samples 1e5",
        "-m 2^64 --kind lcg --dims 2..32 --samples 1e7",
        "-m 2^64 --kind lcg --dims 2..32 --samples 1e5 --min-score 0.6",
    ]:
        runs = in_turn([binary, earlier], options)
        own_sum, their_sum = (each.json()["search"]["checksum"] for each in runs)
        agree(own_sum, their_sum, options)
        ours, theirs = (rate(each, "tested") for each in runs)
        yield f"`{options}`", f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:.2f}"
    for options in [f"-m 2^64 --kind lcg --dims 2..32 --time {time}" for time in ["1s", "5s"]]:
        runs = in_turn([binary, earlier], options)
        ours, theirs = (rate(each, "tested") for each in runs)
        yield f"`{options}`", f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:.2f}"


def memory(binary: str) -> Iterator[Sequence[object]]:
    for name, question in [
        ("safe MWC multipliers", mwc(200_000_000)),
        ("MRG32k3a's shape", MRG_SEARCH),
        ("the same, listing all", f"{MRG} --all --samples 2e6"),
        ("M(32, 64, 16, 12, 10)", PROJECTIONS),
    ]:
        yield name, f"{peak_megabytes(command(binary, question)):.0f}"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--earlier", help="an earlier lcgscope to compare with")
    options = parser.parse_args()
    binary = options.binary
    header = ["search", "a second", "beside", "a second", "ratio"]
    table(header, (measure(binary) for measure in (carry, combined)))
    print(f"\nsearch {PROJECTIONS}: {quickest(binary, PROJECTIONS).cpu:.3f} s\n")
    if options.earlier:
        header = ["search", "candidates a second", "earlier", "ratio"]
        table(header, beside_earlier(binary, options.earlier))
        print()
    table(["search", "peak memory, MB"], memory(binary))


if __name__ == "__main__":
    main()
