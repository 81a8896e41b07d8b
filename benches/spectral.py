#!/usr/bin/env python3
"""Times the exact spectral test beside fplll and PARI/GP on one thread, and checks the answers.

The peers get every advantage that a careful user could give them. Both keep the reduced basis from
one dimension to the next, and neither pays for starting a process. In each dimension fplll is
charged only for the quickest of several reductions before its search. lcgscope is timed as a whole
process. All times are CPU time.
"""

import random
import re
from collections.abc import Callable, Iterator

from harness import agree, arguments, gp, require, run, table

Basis = list[list[int]]
# The squared minima from t = 2 on, and the seconds that they took.
Timed = tuple[list[int], float]

# Beyond this dimension a search after LLL alone, which is all that PARI offers, makes the run too long.
LAST_WITHOUT_BKZ = 32
# Below this dimension fplll's search is over before BKZ could pay.
FIRST_WITH_BKZ = 26
BLOCK_SIZES = (10, 20, 26)


def lcgscope(binary: str, a: int, bits: int, last: int) -> Timed:
    generator = ["-a", str(a), "-c", "1", "-m", f"2^{bits}"]
    options = ["--dims", f"2..{last}", "--threads", "1", "--timeout", "600s", "--format", "json"]
    result = run([binary, "spectral", *generator, *options])
    return [int(row["nu_squared"]) for row in result.json()["spectral"]["dimensions"]], result.cpu


def call_fplll(options: list[str], basis: Basis) -> tuple[Basis, float]:
    text = "".join(f"[{' '.join(map(str, row))}]" for row in basis)
    result = run(["fplll", *options], f"[{text}]\n")
    rows = re.findall(r"\[([-\d\s]+)\]", result.stdout)
    return [[int(entry) for entry in row.split()] for row in rows], result.cpu


def fplll(a: int, bits: int, last: int) -> Timed:
    start_up = min(call_fplll(["-a", "lll"], [[1]])[1] for _ in range(9))
    basis, minima, total = [[2**bits]], [], 0.0
    for t in range(2, last + 1):
        basis = [[*row, 0] for row in basis] + [[-pow(a, t - 1, 2**bits), *[0] * (t - 2), 1]]
        reductions = [["-a", "lll"]] if t <= LAST_WITHOUT_BKZ else []
        if t >= FIRST_WITH_BKZ:
            reductions += [["-a", "bkz", "-b", str(size), "-bkzautoabort"] for size in BLOCK_SIZES]
        attempts = []
        for reduction in reductions:
            reduced, reducing = call_fplll(reduction, basis)
            [vector], searching = call_fplll(["-a", "svp"], reduced)
            attempts.append((reducing + searching, sum(u * u for u in vector), reduced))
        seconds, minimum, basis = min(attempts)
        minima.append(minimum)
        total += max(seconds - 2 * start_up, 0.0)
    return minima, total


def pari(a: int, bits: int, last: int) -> Timed:
    script = f"""
        m = 2^{bits}; B = Mat(m); start = getabstime();
        {{for(t = 2, {last},
            B = matconcat(matdiagonal([B, Mat(1)])); B[1, t] = -lift(Mod({a}, m)^(t - 1));
            B = B * qflll(B);
            print(norml2(B * qfminim(B~ * B, , , 2)[3][, 1])))}}
        print(getabstime() - start)"""
    *minima, milliseconds = map(int, gp(script).stdout.split())
    return minima, milliseconds / 1000


def compare(binary: str, bits: int, last: int, count: int) -> Iterator[list[object]]:
    peers: dict[str, Callable[[int, int, int], Timed]] = {"fplll": fplll}
    if last <= LAST_WITHOUT_BKZ:
        peers["PARI/GP"] = pari
    rng = random.Random(bits)
    multipliers = [rng.getrandbits(bits - 3) * 8 + 5 for _ in range(count)]
    ours = [lcgscope(binary, a, bits, last) for a in multipliers]
    our_mean = sum(seconds for _, seconds in ours) / count
    for name, peer in peers.items():
        their_mean = 0.0
        for a, (minima, _) in zip(multipliers, ours, strict=True):
            their_minima, seconds = peer(a, bits, last)
            agree(minima, their_minima, f"{name}, a = {a}, m = 2^{bits}")
            their_mean += seconds / count
        times = [f"{1000 * mean:,.0f}" for mean in (our_mean, their_mean)]
        yield [f"2^{bits}", f"2..{last}", name, *times, f"{their_mean / our_mean:.1f}"]


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--count", type=int, default=4, help="multipliers for each modulus")
    parser.add_argument("--to-48", action="store_true", help="also t = 2..48, which takes minutes")
    options = parser.parse_args()
    if options.count < 1:
        parser.error("--count must be at least 1")
    require("fplll", "fplll-tools")
    lasts = [LAST_WITHOUT_BKZ, 40, 48] if options.to_48 else [LAST_WITHOUT_BKZ, 40]
    sizes = [(bits, last) for last in lasts for bits in (64, 128)]
    table(
        ["modulus", "dimensions", "peer", "lcgscope, ms", "peer, ms", "times as fast"],
        (row for size in sizes for row in compare(options.binary, *size, options.count)),
    )


if __name__ == "__main__":
    main()
