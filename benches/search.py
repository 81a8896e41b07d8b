#!/usr/bin/env python3
"""Candidates a second of `lcgscope search`, beside Steele and Vigna's `search`.

The peer is built outside the project, from github.com/vigna/CPRNG, and needs NTL and GMP.
"""

import sys
from collections.abc import Iterator, Sequence

import harness

# The least score, for the peer and for lcgscope. Both test dimensions 2 to 8.
MIN_SCORE = "0.7"
ROUNDS = 3


def search(binary: str, bits: int, *options: str) -> list[str]:
    question = f"search -m 2^{bits} --kind lcg --dims 2..8 --bits {bits} --format json"
    return [binary, *question.split(), *options]


def sample(binary: str, bits: int, samples: int, threads: int) -> harness.Run:
    options = f"--min-score {MIN_SCORE} --samples {samples} --threads {threads}"
    run = harness.run(search(binary, bits, *options.split()))
    harness.agree(run.json()["search"]["tested"], str(samples), "candidates tested")
    return run


def run_peer(peer: str, bits: int, seed: int, count: int) -> harness.Run:
    arguments = [str(seed), "8", f"2^{bits}", str(bits), str(count)]
    return harness.run(harness.silenced([peer, *arguments]))


def peer_scores(peer: str, bits: int, first: int, count: int) -> dict[int, list[float]]:
    """What the peer finds among `count` consecutive candidates of `bits` bits."""
    run = run_peer(peer, bits, first // 8, -count)
    rows = (line.split("\t") for line in run.stdout.splitlines())
    return {int(row[2]): [float(score) for score in row[4:]] for row in rows}


def check_agreement(binary: str, peer: str) -> None:
    """The peer must accept our best multipliers, with the same scores.

    It reads its first candidate from 63 bits, so it can be asked about 64-bit multipliers only. Its
    scores come from LLL alone, and so may be too high, but never too low.
    """
    results = sample(binary, 64, 1_000_000, 1).json()["search"]["results"]
    equal = 0
    for result in results:
        multiplier = int(result["a"])
        found = peer_scores(peer, 64, multiplier, 1)
        harness.agree([multiplier], list(found), "the multiplier accepted")
        pairs = zip(result["scores"], found[multiplier], strict=True)
        excess = [theirs - ours for ours, theirs in pairs]
        harness.agree(True, min(excess) > -1e-6, f"no score of {multiplier} is above the peer's")
        equal += max(excess) < 1e-6
    harness.agree(True, 2 * equal > len(results), "most scores equal the peer's")


def beside_peer(binary: str, peer: str) -> Iterator[Sequence[object]]:
    sizes = [(64, 8_000_000, 2000, 1000), (128, 4_000_000, 1000, 300)]
    for bits, samples, peer_samples, target in sizes:
        ours, theirs = 0.0, 0.0
        for _ in range(ROUNDS):
            ours = max(ours, samples / sample(binary, bits, samples, 1).cpu)
            run = run_peer(peer, bits, 1, peer_samples)
            theirs = max(theirs, peer_samples / run.cpu)
        yield f"2^{bits}", f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:,.0f}", f"{target:,}"


def by_threads(binary: str) -> Iterator[Sequence[object]]:
    samples = 12_000_000
    rounds = [[sample(binary, 64, samples, threads) for threads in (1, 2)] for _ in range(ROUNDS)]
    if len({run.stdout for runs in rounds for run in runs}) > 1:
        sys.exit("the results depend on the number of threads")
    one, two = (min(run.wall for run in runs) for runs in zip(*rounds, strict=True))
    yield 1, f"{samples / one:,.0f}", "1.00"
    yield 2, f"{samples / two:,.0f}", f"{one / two:.2f}"


def memory(binary: str) -> Iterator[Sequence[object]]:
    for options in ["--time 1s", "--time 10s", "--time 10s --all --min-score 0.5"]:
        peak = harness.peak_megabytes(harness.silenced(search(binary, 64, *options.split())))
        yield f"`{options}`", f"{peak:.0f}"


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("peer", help="the path of Steele and Vigna's search binary")
    arguments = parser.parse_args()
    binary, peer = arguments.binary, arguments.peer
    check_agreement(binary, peer)
    header = ["modulus", "lcgscope, candidates/s", "peer, candidates/s", "ratio", "target"]
    harness.table(header, beside_peer(binary, peer))
    print()
    harness.table(["threads", "candidates/s at 2^64", "speed-up"], by_threads(binary))
    print()
    harness.table(["search at 2^64", "peak memory, MB"], memory(binary))


if __name__ == "__main__":
    main()
