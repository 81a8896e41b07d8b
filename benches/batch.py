"""`batch` on random 64-bit multipliers beside PARI/GP's qflll and qfminim, and how it grows with the rows."""

import csv
import random

from harness import PARI_NU_SQUARED, Run, agree, arguments, discarded, gp, peak_megabytes, run, table

ROWS = 20_000
PEER_ROWS = 1000
ROUNDS = 7


def multipliers(count: int) -> list[str]:
    generator = random.Random(1)
    return [str(generator.getrandbits(61) * 8 + 5) for _ in range(count)]


def main() -> None:
    binary = arguments(__doc__).parse_args().binary
    command = [binary, "batch", "-", "-m", "2^64", "-c", "1", "--only", "spectral", "--threads", "1"]
    few, many = multipliers(ROWS), multipliers(10 * ROWS)

    def pari(rows: list[str]) -> Run:
        loop = "for(t = 2, 8, print(nu2(a, 2^64, t)))"
        return gp(f"{PARI_NU_SQUARED}\nforeach([{','.join(rows)}], a, {loop})")

    sheet = csv.DictReader(run([*command, "--format", "csv"], "\n".join(few)).stdout.splitlines())
    agree([row[f"nu_squared_{t}"] for row in sheet for t in range(2, 9)], pari(few).stdout.split(), "nu^2")

    def measure(rows: list[str], output: str) -> list[str]:
        text, formatted = "\n".join(rows), [*command, "--format", output]
        # lcgscope and PARI/GP take turns, so that a slow spell of the machine falls on both.
        rounds = [(run(discarded(formatted), text).wall, pari(few[:PEER_ROWS]).wall) for _ in range(ROUNDS)]
        ours, theirs = (min(times) for times in zip(*rounds, strict=True))
        ratio = theirs / PEER_ROWS / (ours / len(rows))
        memory = f"{peak_megabytes(formatted, text):.1f} MB"
        return [f"{len(rows):,}", output, f"{ours:.2f} s", memory, f"{1000 * theirs / PEER_ROWS:.2f}", f"{ratio:.0f}"]

    runs = [(few, "text"), (many, "text"), (few, "csv"), (few, "json")]
    table(["rows", "format", "time", "memory", "PARI/GP, ms a row", "times as fast"], (measure(*one) for one in runs))


if __name__ == "__main__":
    main()
