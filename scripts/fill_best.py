#!/usr/bin/env python3
"""Fills data/best.tsv, or improves it. docs/best.md gives the method.

Stop it at any time: the table is saved after each search, and the search under way has a checkpoint.
"""

import argparse
import csv
import json
import math
import subprocess
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
TABLE = ROOT / "data" / "best.tsv"
PUBLISHED = ROOT / "data" / "published.tsv"
CHECKPOINTS = ROOT / "target" / "best-checkpoints"
HEADING = "# The best known multipliers. scripts/fill_best.py writes this file, and docs/best.md explains it.\n"

EXPONENTS = [*range(8, 65), 128]
LAST_DIMENSIONS = [8, 16, 32]
# Round r of a row draws this many multipliers, with the seed r.
SAMPLES = "1e8"


@dataclass(frozen=True)
class Row:
    kind: str
    m: str
    t: int
    a: int = 0
    # The dimension of the lowest score, and the squared length there.
    weakest: int = 0
    nu_squared: int = 0
    # How many rounds were drawn, or "all" after an exhaustive search.
    rounds: str = "0"
    source: str = ""


def read_tsv(path: Path) -> list[dict[str, str]]:
    lines = (line for line in path.read_text().splitlines() if not line.startswith("#"))
    return list(csv.DictReader(lines, delimiter="\t"))


def save(rows: list[Row]) -> None:
    lines = [
        [field.name for field in fields(Row)],
        *(asdict(row).values() for row in rows),
    ]
    draft = TABLE.with_suffix(".new")
    draft.write_text(
        HEADING + "".join("\t".join(map(str, line)) + "\n" for line in lines)
    )
    draft.replace(TABLE)


def exponent(m: str) -> int:
    return int(m[2:].partition("-")[0])


class Filler:
    def __init__(self, binary: str, threads: str) -> None:
        self.binary, self.threads = binary, threads

    def ask(self, command: str, *options: str) -> Any:
        arguments = [
            *command.split(),
            *options,
            "--format=json",
            f"--threads={self.threads}",
        ]
        done = subprocess.run(
            [self.binary, *arguments], stdout=subprocess.PIPE, check=True
        )
        return json.loads(done.stdout)

    def empty_table(self) -> Iterator[Row]:
        moduli = [("lcg", f"2^{bits}") for bits in EXPONENTS]
        for bits in EXPONENTS:
            primes = self.ask(f"search-modulus --bits {bits} --top 1")["moduli"][
                "results"
            ]
            moduli.append(("mcg", primes[0]["expression"]))
        # This common generator would follow from the LCG modulo 2^126, which has no row.
        moduli.append(("mcg", "2^128"))
        return (Row(kind, m, t) for kind, m in moduli for t in LAST_DIMENSIONS)

    def scored(self, row: Row) -> tuple[float, Row]:
        """The lowest score of the row's multiplier, and the row with that dimension filled in."""
        if not row.a:
            return 0, row
        generator = f"-a {row.a} -c {int(row.kind == 'lcg')} -m {row.m}"
        test = self.ask(f"spectral {generator} --dims 2..{row.t} --bound rogers")[
            "spectral"
        ]
        worst = min(test["dimensions"], key=lambda dimension: float(dimension["score"]))
        return worst["score"], replace(
            row, weakest=worst["t"], nu_squared=int(worst["nu_squared"])
        )

    def best_of(self, *rows: Row) -> Row:
        """The first keeps its place in a tie."""
        return max(map(self.scored, rows), key=lambda scored: scored[0])[1]

    def with_published(self, row: Row, published: list[dict[str, str]]) -> Row:
        """A published multiplier that is as good as the row's takes its place."""
        rivals = []
        for entry in published:
            kind, m, a = entry["kind"], entry["m"], int(entry["a"])
            if (kind, m) != (row.kind, row.m) and kind == "mcg" and "-" not in m:
                kind, m, a = "lcg", f"2^{exponent(m) - 2}", a % 2 ** (exponent(m) - 2)
            if (kind, m) == (row.kind, row.m):
                rivals.append(replace(row, a=a, source=entry["source"]))
        return self.best_of(*rivals, row) if rivals else row

    def searched(self, row: Row, extent: str, rounds: str) -> Row:
        search = f"search -m {row.m} --kind {row.kind} --dims 2..{row.t} --bound rogers {extent} --top 1"
        # A least score hides only what would not take the row. It saves time only if few reach it.
        least = 0 if row.rounds == "0" else math.floor(self.scored(row)[0] * 1e5) / 1e5
        checkpoint = CHECKPOINTS / f"{row.kind}_{row.m}_{row.t}_{rounds}_{least}"
        options = [
            f"--checkpoint={checkpoint}",
            *([f"--min-score={least}"] if least else []),
        ]
        results = self.ask(search, *options)["search"]["results"]
        found = [
            replace(row, a=int(best["a"]), source=f"lcgscope {search}")
            for best in results
        ]
        is_ours = row.source.startswith("lcgscope")
        rivals = [*found, row] if rounds == "all" and is_ours else [row, *found]
        return replace(self.best_of(*rivals), rounds=rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--binary", default=str(ROOT / "target" / "release" / "lcgscope")
    )
    parser.add_argument("--threads", default="1")
    parser.add_argument(
        "--exhaustive-to", type=int, default=34, metavar="E", help="up to 2^E"
    )
    parser.add_argument(
        "--rounds", type=int, default=1, help="bring the other rows to so many"
    )
    parser.add_argument(
        "--only", nargs="+", metavar="M", help="search only these moduli"
    )
    arguments = parser.parse_args()
    filler = Filler(arguments.binary, arguments.threads)
    CHECKPOINTS.mkdir(parents=True, exist_ok=True)
    if TABLE.exists():
        entries: list[dict[str, Any]] = list(read_tsv(TABLE))
        for entry in entries:
            entry.update(
                {name: int(entry[name]) for name in ["t", "a", "weakest", "nu_squared"]}
            )
        rows = [Row(**entry) for entry in entries]
    else:
        rows = list(filler.empty_table())
    published = read_tsv(PUBLISHED)
    rows = [filler.with_published(row, published) for row in rows]
    save(rows)
    for number in range(1, arguments.rounds + 1):
        for place, row in enumerate(rows):
            if row.rounds == "all" or row.m not in (arguments.only or [row.m]):
                continue
            if exponent(row.m) <= arguments.exhaustive_to:
                rows[place] = filler.searched(row, "--exhaustive", "all")
            elif int(row.rounds) < number:
                extent = f"--samples {SAMPLES} --seed {number}"
                rows[place] = filler.searched(row, extent, str(number))
            else:
                continue
            save(rows)
            print(*asdict(rows[place]).values(), flush=True)


if __name__ == "__main__":
    main()
