#!/usr/bin/env python3
"""Checks that `identify` finds the run behind real Java's `nextInt(N)`, for random seeds and bounds.

Usage: scripts/trace_java.py BINARY [COUNT [SECONDS]]

A bound has from 2 to 31 bits. Every other seed is chosen so that Java drops a draw inside the run.
"""

import json
import math
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from compare_libraries import driver, output_of

A, C, M = 0x5DEECE66D, 11, 2**48
LONGEST = 40


def question(rng: random.Random, drops: bool) -> tuple[int, int, int]:
    """A seed, a bound, and a number of values that show about 60 bits."""
    bits = rng.randint(2, 31)
    bound = rng.randrange(2 ** (bits - 1), 2**bits)
    count = min(LONGEST, math.ceil(60 / math.log2(bound)))
    state, limit = rng.getrandbits(48), 2**31 // bound * bound
    if drops and limit < 2**31:
        state = rng.randrange(limit << 17, M)
        for _ in range(rng.randint(2, count)):
            state = (state - C) * pow(A, -1, M) % M
    return state ^ A, bound, count


def outcome(binary: str, seconds: str, asked: tuple[int, int, int], line: str) -> str:
    (seed, bound, count), values = asked, line.split()
    flags = [
        f"--call=nextInt({bound})",
        f"--timeout={seconds}",
        "--top=1000",
        "--format=json",
    ]
    command = [binary, "identify", *flags, *values[:count]]
    answer = json.loads(
        subprocess.run(command, capture_output=True, check=False).stdout
    )
    if values[count : count + 3] in [
        match["next"] for match in answer["identify"]["matches"]
    ]:
        return "found"
    if answer["unfinished"] or answer["identify"]["unsearched"]:
        return f"said to be not searched, with N = {bound}"
    return f"MISSED: seed {seed}, N = {bound}"


def main(binary: str, total: str = "1000", seconds: str = "30") -> int:
    rng = random.Random(1)
    questions = [question(rng, turn % 2 == 1) for turn in range(int(total))]
    with tempfile.TemporaryDirectory() as folder:
        runs = (f"{seed}:nextInt({bound})" for seed, bound, _ in questions)
        lines = output_of(
            *driver("Java", Path(folder)), "nextInt()", str(LONGEST + 3), *runs
        )
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        counts = Counter(
            pool.map(partial(outcome, binary, seconds), questions, lines.splitlines())
        )
    for text, count in counts.most_common():
        print(f"{count:5} {text}")
    return int(any(text.startswith("MISSED") for text in counts))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3, 4) else __doc__)
