"""The time and memory of one whole `analyze` process, beside PARI/GP answering part of the same question."""

import statistics

from harness import PARI_NU_SQUARED, agree, arguments, gp, peak_megabytes, run, table

RUNS = 200
LCGS = ["minstd", "mmix"]
OTHERS = ["mrg32k3a", "rcarry"]


def measure(binary: str, name: str) -> list[str]:
    command = [binary, "analyze", name]
    seconds = statistics.median(run(command).wall for _ in range(RUNS if name in LCGS else 5))
    row = [name, f"{1000 * seconds:.1f} ms", f"{peak_megabytes(command):.1f} MB"]
    if name not in LCGS:
        return [*row, "", ""]
    report = run([*command, "--format", "json"]).json()
    a, m = report["generator"]["a"], report["generator"]["m"]
    script = f"{PARI_NU_SQUARED}\nprint(znorder(Mod({a}, {m}))); for(t = 2, 8, print(nu2({a}, {m}, t)))"
    ours = [report["root"]["order"], *(row["nu_squared"] for row in report["spectral"]["dimensions"])]
    agree(ours, gp(script).stdout.split(), name)
    peer = statistics.median(gp(script).wall for _ in range(RUNS // 4))
    return [*row, f"{1000 * peer:.1f} ms", f"{peer / seconds:.1f}"]


def main() -> None:
    binary = arguments(__doc__).parse_args().binary
    header = ["analyze", "time", "memory", "PARI: order and nu", "ratio"]
    table(header, (measure(binary, name) for name in LCGS + OTHERS))


if __name__ == "__main__":
    main()
