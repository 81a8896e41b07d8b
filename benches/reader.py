"""What it costs to read code and to walk it, beside a named generator and an earlier build."""

import re
import statistics
import sys
from collections.abc import Iterator, Sequence

from harness import Run, agree, arguments, run, silenced, table

REPORTS, WALKS = 100, 5
OUT_OF_TIME = 3
# The name, the figure, what it is measured beside, their ratio, and the target for that.
Row = tuple[str, str, str, float, str]

PASTED = {
    "the C standard's `rand()`": """
        static unsigned long next = 1;
        int rand(void) {
            next = next * 1103515245 + 12345;
            return (unsigned)(next / 65536) % 32768;
        }
        void srand(unsigned seed) { next = seed; }""",
    "Schrage's method in C": """
        static int seed = 1;
        double uniform(void) {
            const int a = 16807, m = 2147483647, q = m / a, r = m % a;
            seed = a * (seed % q) - r * (seed / q);
            if (seed < 0) seed += m;
            return seed / (double)m;
        }""",
    "a Java class": """
        public final class Rng {
            private long seed = 42;
            public int next() {
                seed = (seed * 0x5DEECE66DL + 0xBL) & ((1L << 48) - 1);
                return (int) (seed >>> 17);
            }
        }""",
    "a JavaScript closure": """
        function makeRandom(seed) {
            return () => {
                seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
                return seed / 4294967296;
            };
        }""",
}
# Each overflows, and has a cycle too long to find in the time that it is given.
ENDLESS = {
    "C, `uint64_t`": """
        uint64_t s = 1;
        uint32_t next(void) { s = (s * 6364136223846793005u + 1) % 9223372036854775783u; return s >> 31; }""",
    "Java, `int`": """
        public class Rng { private int s = 1; public int next() { s = s * 16807 % 2147483647; return s >>> 8; } }""",
    "JavaScript, doubles": """
        let s = 1;
        function next() { s = (s * 25214903917 + 11) % 9007199254740881; return s / 9007199254740881; }""",
}
# Each overflows, and is walked to the end.
LINES = {
    "JavaScript's doubles, with a mask": ["s = (s * 1103515245 + 12345) & 0x7fffffff", "--arithmetic", "f64"],
    "doubles, with a remainder": ["x = (x * 25214903917.0 + 11) % 17592186044399"],
    "`uint64_t`": ["uint64_t x = (x * 6364136223846793005 + 1) % 70368744177643;"],
    "`i64`": ["x = (x * 6364136223846793005 + 1) % 17592186044399", "--arithmetic", "i64"],
}


def in_turn(commands: Sequence[Sequence[str]], rounds: int) -> list[tuple[Run, ...]]:
    """Each command's runs. They take turns, so that a slow spell of the machine falls on all."""
    return list(zip(*([run(command) for command in commands] for _ in range(rounds)), strict=True))


def milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:.1f} ms"


def time_row(name: str, ours: float, theirs: float, most: float) -> Row:
    return name, milliseconds(ours), milliseconds(theirs), ours / theirs, target(ours <= most * theirs, f"<= {most}")


def target(is_met: bool, bound: str) -> str:
    return bound if is_met else f"{bound}: MISSED"


def reports(binary: str, earlier: str | None) -> Iterator[Row]:
    """The median wall time of a whole process."""
    commands = [[binary, "analyze", generator] for generator in ["minstd", *PASTED.values()]]
    commands += [[earlier, "analyze", "minstd"]] if earlier else []
    named, *others = (statistics.median(one.wall for one in runs) for runs in in_turn(commands, REPORTS))
    for name, seconds in zip(PASTED, others, strict=False):
        yield time_row(f"{name}, beside `minstd`", seconds, named, 2)
    if earlier:
        yield time_row("`minstd`, beside the earlier build", named, others[-1], 1.1)


def steps_a_second(binary: str, code: str) -> float:
    """By CPU time. Only the warning on standard error counts the steps."""
    command = ["sh", "-c", 'exec "$@" 2>&1', "sh", binary, "period", code, "--timeout=500ms", "--threads=1"]
    result = run(command, codes=[OUT_OF_TIME])
    steps = re.search(r"after\s+(\d+)\s+(steps|calls)", result.stdout)
    if steps is None:
        sys.exit(f"the walk's length is not in:\n{result.stdout}")
    return int(steps[1]) / result.cpu


def functions(binary: str) -> Iterator[Row]:
    for name, code in ENDLESS.items():
        millions = max(steps_a_second(binary, code) for _ in range(WALKS)) / 1e6
        ratio = millions / 20
        yield (
            f"walking a function: {name}",
            f"{millions:.1f} million/s",
            "20 million/s",
            ratio,
            target(ratio >= 1, ">= 1"),
        )


def lines(binary: str, earlier: str) -> Iterator[Row]:
    """The least CPU time of a whole process. A tenth is allowed for the noise of the machine."""
    for name, words in LINES.items():
        commands = [silenced([each, "period", *words, "--format=json", "--threads=1"]) for each in (binary, earlier)]
        ours, theirs = (min(runs, key=lambda one: one.cpu) for runs in in_turn(commands, WALKS))
        for field in ("length", "tail"):
            agree(ours.json()["period"][field], theirs.json()["period"][field], name)
        yield time_row(f"walking a line: {name}, beside the earlier build", ours.cpu, theirs.cpu, 1.1)


def measure(binary: str, earlier: str | None) -> Iterator[Row]:
    yield from reports(binary, earlier)
    yield from functions(binary)
    if earlier:
        yield from lines(binary, earlier)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--earlier", help="another build of lcgscope, to compare with")
    options = parser.parse_args()
    rows = measure(options.binary, options.earlier)
    table(["task", "lcgscope", "beside", "ratio", "target"], ((*row[:3], f"{row[3]:.2f}", row[4]) for row in rows))


if __name__ == "__main__":
    main()
