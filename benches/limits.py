"""Every command at the size limits: how far past its budget it runs, and in how much memory."""

import sys
import time

from harness import arguments, peak_megabytes, silenced, table

BUDGET = 2
# A second past the budget, or a gigabyte, is a fault.
GRACE, MOST_MEGABYTES = 1.0, 1024

GENERATORS = [
    "lcg(a=3^41000, c=1, m=2^65536-1)",
    "lcg(a=3^41000, m=2^65536-5627)",
    "lcg(a=5^28000, c=7^23000, m=2^65535)",
    "lcg(a=7^23000, m=3^41000)",
    "lcg(a=3, m=10^19728)",
    "lcg(a=6, c=1, m=2^30000*3^20000*7)",
    "frac(lcg(a=3^20000, m=2^32767-1) + lcg(a=5^14000, m=2^32749-1))",
    "mrg(a1=3^41000, a2=5^28000, a41=7^23000, m=2^65536-5627)",
    "mrg(a1=1, a65536=1, m=2)",
    "mrg(a1=3, a65536=5, m=2^127-1)",
    "mrg(a1=1, a128=1, m=2^65535)",
    "gfsr(p=65536, q=1, bits=64)",
    "swb(b=2, r=65535, s=3)",
    "mwc(a=3^20000, b=2^32000)",
    "quadratic(m=2^65536-5627)",
]
COMMANDS = [
    ["analyze"],
    ["analyze", "--explain", "--format", "html"],
    ["spectral", "--dims", "2..48"],
    ["spectral", "--lag", "3^41000"],
    ["spectral", "--dims", "2..12", "--method", "knuth"],
    ["correlation", "--lags", "1..10000", "--format", "json"],
    ["jump", "--steps", "-3^41000"],
    ["plot"],
    ["generate", "-n", "3", "--skip", "3^41000"],
    ["test"],
]
ALONE = [
    ["root", "-m", "2^65536-5627"],
    ["search", "-m", "2^65535", "--kind", "lcg"],
    ["search", "-m", "2^65536-5627", "--kind", "mcg"],
    ["search-modulus", "--bits", "65536"],
    ["compare", *GENERATORS],
]


def measure(binary: str, words: list[str]) -> tuple[float, float, str]:
    start = time.perf_counter()
    memory = peak_megabytes(silenced([binary, *words, "--timeout", f"{BUDGET}s"]), codes=(0, 2, 3))
    return time.perf_counter() - start - BUDGET, memory, " ".join(words)[:110]


def main() -> None:
    binary = arguments(__doc__).parse_args().binary
    lines = [[command[0], generator, *command[1:]] for generator in GENERATORS for command in COMMANDS] + ALONE
    results = [measure(binary, words) for words in lines]
    faults = [result for result in results if result[0] > GRACE or result[1] > MOST_MEGABYTES]
    shown = faults or [max(results), max(results, key=lambda result: result[1])]
    print(f"{len(results)} runs; {'the faults' if faults else 'the latest and the largest'}:\n")
    table(
        ["command", "past the budget", "memory"],
        ([words, f"{late:.2f} s", f"{mb:.0f} MB"] for late, mb, words in shown),
    )
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
