"""`scan` on a large tree, beside ripgrep's search for a long number next to a star."""

from harness import agree, arguments, discarded, peak_megabytes, require, run, table

PATTERN = r"[0-9]{4,} *\*|\* *[0-9]{4,}"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("tree", help="a source tree, such as Debian's linux-source-6.1, unpacked")
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    require("rg", "ripgrep")
    answers = []

    def measure(threads: int) -> list[object]:
        ours = [given.binary, "scan", given.tree, "--format", "json", "--threads", str(threads)]
        theirs = discarded(["rg", "--threads", str(threads), "-c", PATTERN, given.tree])
        # The two take turns, so that a slow spell of the machine falls on both.
        rounds = [(run(ours), run(theirs, codes=(0, 1))) for _ in range(given.rounds)]
        answers.append(rounds[0][0].json()["scan"])
        agree(answers[-1], answers[0], "the scan on other threads")
        wall, peer_wall = (min(each.wall for each in runs) for runs in zip(*rounds, strict=True))
        cpu, peer_cpu = (min(each.cpu for each in runs) for runs in zip(*rounds, strict=True))
        times = [f"{wall:.2f} s", f"{peer_wall:.2f} s", f"{wall / peer_wall:.2f}", f"{cpu / peer_cpu:.2f}"]
        return [threads, f"{answers[-1]['files']:,}", *times, f"{peak_megabytes(ours):.0f} MB"]

    table(["threads", "files", "scan", "rg", "ratio", "ratio of CPU time", "memory"], map(measure, given.threads))


if __name__ == "__main__":
    main()
