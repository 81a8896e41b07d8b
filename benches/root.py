"""Times a primitive-root check beside PARI/GP's znorder, on one thread, and compares the orders."""

from collections.abc import Iterator

import harness

MULTIPLIER = 3

# A prime m = 2kpq + 1 with the least such k, for seeded random primes p and q of the given sizes.
MAKE_PRIME = """
part(bits) = randomprime([2^(bits - 1), 2^bits]);
modulus(low, high) = my(n = 2 * part(low) * part(high), m = n + 1); \
while(!ispseudoprime(m), m += n); m;
"""


def moduli(low: int, high: int, count: int, seed: int) -> list[int]:
    script = f"{MAKE_PRIME}setrand({seed}); for(i = 1, {count}, print(modulus({low}, {high})))"
    return [int(line) for line in harness.gp(script).stdout.split()]


def seconds(binary: str, m: int) -> tuple[float, float]:
    """The CPU time of each whole process."""
    options = ["--threads", "1", "--timeout", "10m", "--format", "json"]
    ours = harness.run([binary, "root", "-a", str(MULTIPLIER), "-m", str(m), *options])
    theirs = harness.gp(f"print(znorder(Mod({MULTIPLIER}, {m})))")
    order, root = int(theirs.stdout), ours.json()["root"]
    harness.agree(root["order"], str(order), f"the order of {MULTIPLIER} modulo {m}")
    harness.agree(root["is_primitive_root"], order == m - 1, f"a primitive root modulo {m}")
    return ours.cpu, theirs.cpu


def rows(binary: str, count: int, seed: int) -> Iterator[list[str]]:
    kinds = {
        "2^521 - 1": [2**521 - 1],
        "m - 1 with two 90-bit primes": moduli(90, 90, count, seed),
        "m - 1 with a 50-bit and a 200-bit prime": moduli(50, 200, count, seed),
    }
    for kind, primes in kinds.items():
        times = [seconds(binary, m) for m in primes]
        ours, theirs = (sum(column) / len(primes) for column in zip(*times, strict=True))
        worst = max(one / other for one, other in times)
        figures = [f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}", f"{worst:.2f}"]
        yield [kind, str(len(primes)), *figures]


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--count", type=int, default=8, help="how many primes of each kind")
    parser.add_argument("--seed", type=int, default=1, help="fixes the primes; at least 1")
    arguments = parser.parse_args()
    header = ["modulus", "primes", "lcgscope (s)", "PARI/GP (s)", "time ratio", "worst ratio"]
    harness.table(header, rows(arguments.binary, arguments.count, arguments.seed))


if __name__ == "__main__":
    main()
