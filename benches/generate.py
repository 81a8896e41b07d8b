#!/usr/bin/env python3
"""Times `generate` beside GSL on one thread, checks that the values agree, and times `test`.

The peer is a small C program built with -O2 and GSL's inline functions. It prints with printf,
with the 17 digits that a double needs to be read back, and writes raw words in large blocks. Raw
output is compared by the byte, although lcgscope has to draw more values for it: it packs only
unbiased bits, where the peer writes each 31-bit value of minstd as a whole word. All times are CPU
time, the least of three runs, with the output thrown away.
"""

import struct
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import agree, arguments, discarded, peak_megabytes, require, run, table

PEER = r"""
#include <gsl/gsl_rng.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    gsl_rng *rng = gsl_rng_alloc(argv[1][0] == 'm' ? gsl_rng_minstd : gsl_rng_rand48);
    gsl_rng_set(rng, 1);
    long left = atol(argv[3]);
    static uint32_t words[1 << 14];
    switch (argv[2][0]) {
    case 'u': while (left--) printf("%.17g\n", gsl_rng_uniform(rng)); break;
    case 'i': while (left--) printf("%lu\n", gsl_rng_get(rng)); break;
    default:
        for (long count; (count = left < 1 << 14 ? left : 1 << 14); left -= count) {
            for (long i = 0; i < count; i++) words[i] = gsl_rng_get(rng);
            fwrite(words, 4, count, stdout);
        }
    }
}
"""
# The raw states that GSL starts from when it is seeded with 1.
SEEDS = {"minstd": "1", "drand48": "0x1330E"}
COUNTS = {"uniform": 5 * 10**6, "int": 2 * 10**7, "raw": 2 * 10**8}
CHECKED = 100_000


def generate(binary: str, name: str, form: str, count: int) -> list[str]:
    return [binary, "generate", name, "--seed", SEEDS[name], "--as", form, "-n", str(count)]


def numbers(command: Sequence[str], form: str) -> list[float]:
    output = subprocess.run(command, capture_output=True, check=True).stdout
    if form == "raw":
        return [word for (word,) in struct.iter_unpack("<I", output)]
    return [float(line) for line in output.split()]


def check(binary: str, peer: str, name: str, form: str) -> None:
    ours = numbers(generate(binary, name, form, CHECKED), form)
    if (name, form) == ("drand48", "int"):
        # GSL's integer is the top 32 of the 48 bits.
        ours = [value // 2**16 for value in ours]
    # The raw words of minstd are packed differently, and its integers are checked already.
    if (name, form) != ("minstd", "raw"):
        agree(ours, numbers([peer, name, form, str(CHECKED)], form), f"{name} as {form}")


def compare(binary: str, peer: str) -> Iterator[list[object]]:
    for name in SEEDS:
        for form, count in COUNTS.items():
            check(binary, peer, name, form)
            commands = generate(binary, name, form, count), [peer, name, form, str(count)]
            ours, theirs = (min(run(discarded(each)).cpu for _ in range(3)) for each in commands)
            times = [f"{1e9 * seconds / count:.1f}" for seconds in (ours, theirs)]
            yield [name, form, *times, f"{theirs / ours:.1f}"]


def main() -> None:
    binary = arguments(__doc__).parse_args().binary
    require("cc", "gcc")
    require("gsl-config", "libgsl-dev")
    with tempfile.TemporaryDirectory() as folder:
        peer = str(Path(folder) / "peer")
        libraries = run(["gsl-config", "--libs"]).stdout.split()
        run(["cc", "-O2", "-DHAVE_INLINE", "-x", "c", "-", "-o", peer, *libraries], PEER)
        header = ["generator", "form", "lcgscope, ns", "GSL, ns", "times as fast"]
        table(header, compare(binary, peer))
    print()
    peaks = (
        [f"{count:,}", f"{peak_megabytes(discarded(generate(binary, 'minstd', 'int', count))):.1f}"]
        for count in (10**3, 10**8)
    )
    table(["values printed", "peak memory, MB"], peaks)
    print()
    names = ("minstd", "mt19937", "mrg32k3a", "pcg64", "rcarry")
    batteries = ((name, run([binary, "test", name])) for name in names)
    table(
        ["default battery", "wall time, s", "CPU time, s"],
        ([name, f"{result.wall:.1f}", f"{result.cpu:.1f}"] for name, result in batteries),
    )


if __name__ == "__main__":
    main()
