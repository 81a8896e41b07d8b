"""Times `distance` beside PARI/GP's znlog, and `identify` alone, on one thread."""

import random
from collections.abc import Iterator

import harness

OPTIONS = ["--threads", "1", "--timeout", "10m", "--format", "json"]
MMIX = 6364136223846793005
JAVA_CALLS = [("nextDouble()", 2), ("nextInt(100)", 12), ("nextInt(6)", 30), ("nextInt(3)", 30)]


def distance_rows(binary: str, count: int, rng: random.Random) -> Iterator[list[str]]:
    script = "setrand(1); until(isprime(m), m = 2 * randomprime([2^51, 2^52]) + 1); print(m)"
    safe = int(harness.gp(f"m = 1; {script}").stdout)
    kinds = {
        "2^31 - 1": (16807, 2**31 - 1),
        "2^61 - 1": (37, 2**61 - 1),
        "2^64": (MMIX, 2**64),
        "2q + 1, with a prime q of 52 bits": (4, safe),
    }
    for kind, (a, m) in kinds.items():
        ours, theirs = [], []
        for _ in range(count):
            target = pow(a, rng.randrange(m), m)
            question = ["-a", str(a), "-m", str(m), "--from", "1", "--to", str(target)]
            one = harness.run([binary, "distance", *question, *OPTIONS])
            other = harness.gp(f"g = Mod({a}, {m}); print(znlog({target}, g, znorder(g)))")
            harness.agree(one.json()["distance"]["steps"], other.stdout.strip(), kind)
            ours.append(one.cpu)
            theirs.append(other.cpu)
        figures = [sum(ours) / count, max(ours), sum(theirs) / count]
        yield [kind, *(f"{x:.3f}" for x in figures), f"{sum(ours) / sum(theirs):.2f}"]


def states(a: int, c: int, m: int, state: int, count: int) -> list[int]:
    found = [state]
    while len(found) < count:
        found.append((a * found[-1] + c) % m)
    return found


def questions(rng: random.Random) -> Iterator[tuple[str, list[str], int]]:
    """Each question's name, its arguments and the state behind it."""
    run = states(MMIX, 1, 2**64, rng.getrandbits(64), 14)
    top = ["--generator", f"lcg(a={MMIX}, c=1, m=2^64, bits=56..63)"]
    yield "a 64-bit state from the top 8 bits of 14", top + [str(x >> 56) for x in run], run[0]
    yield "the catalogue, from 6 of musl's integers", [str(x >> 33) for x in run[:6]], run[0]
    run = states(16807, 0, 2**31 - 1, rng.randrange(1, 2**31 - 1), 10)
    fractions = [f"{x / (2**31 - 1):.6f}" for x in run]
    yield "the catalogue, from 10 of minstd's fractions", fractions, run[0]
    run = states(25214903917, 11, 2**48, rng.getrandbits(48), 32)
    dice = ["--generator", "drand48", "--scaled", "6", *(str(6 * x >> 48) for x in run)]
    yield "drand48 from 32 dice", dice, run[0]


def call_questions(binary: str, rng: random.Random) -> Iterator[tuple[str, list[str], int]]:
    """Each question's name, its arguments and the library seed behind it."""

    def drawn(name: str, seed: int, call: str, count: int) -> list[str]:
        flags = ["--library-seed", str(seed), "--call", call, "-n", str(count)]
        return harness.run([binary, "generate", name, *flags]).stdout.split()

    for call, count in JAVA_CALLS:
        seed = rng.getrandbits(48)
        known = ["--generator", "java", "--call", call, "--top", "100"]
        yield f"{count} of Java's {call}", known + drawn("java", seed, call, count), seed
    seed = rng.randint(1_700_000_000, 1_700_086_400)
    day = ["--generator", "glibc", "--remainder", "100", "--library-seed", "1700000000..1700086400"]
    yield "a day of timestamps for glibc", day + drawn("glibc", seed, "rand() % 100", 8), seed
    for name in ("glibc", "msvc"):
        seed = rng.randrange(2, 65536)
        yield f"no options, 5 of {name}'s rand()", drawn(name, seed, "rand()", 5), seed


def identify_rows(binary: str, count: int, rng: random.Random) -> Iterator[list[str]]:
    times: dict[str, list[float]] = {}
    for _ in range(count):
        for name, arguments, state in questions(rng):
            one = harness.run([binary, "identify", *arguments, *OPTIONS])
            found = [match["state"] for match in one.json()["identify"]["matches"]]
            harness.agree(found, [str(state)], name)
            times.setdefault(name, []).append(one.cpu)
        for name, arguments, seed in call_questions(binary, rng):
            one = harness.run([binary, "identify", *arguments, *OPTIONS])
            found = [match["library_seed"] for match in one.json()["identify"]["matches"]]
            harness.agree(str(seed) in found, True, name)
            times.setdefault(name, []).append(one.cpu)
    for name, each in times.items():
        yield [name, f"{sum(each) / count:.3f}", f"{max(each):.3f}"]


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--count", type=int, default=8, help="how many questions of each kind")
    parser.add_argument("--seed", type=int, default=1, help="fixes the questions")
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    header = ["identify", "mean (s)", "worst (s)"]
    harness.table(header, identify_rows(arguments.binary, arguments.count, rng))
    print()
    header = ["distance modulo", "mean (s)", "worst (s)", "PARI/GP (s)", "time ratio"]
    harness.table(header, distance_rows(arguments.binary, arguments.count, rng))


if __name__ == "__main__":
    main()
