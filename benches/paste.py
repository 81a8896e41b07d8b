#!/usr/bin/env python3
"""Times the C that `code` writes beside GSL, and times `jump --streams`.

Both are built with -O2. The written code is a file of its own, so that, like GSL's, its function is
called and not inlined; GSL is called through its inline wrapper. All times are CPU time, the least
of five runs in turn. `gsl-cmrg` is GSL's own recurrence, which is not that of mrg32k3a.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import agree, arguments, require, run, silenced, table

COUNT = 5 * 10**7
LOOP = r"""
#include <stdio.h>
int main(void) {
    START;
    unsigned long long sum = 0;
    for (long i = 0; i < COUNT; i++) sum += NEXT;
    printf("%llu\n", sum);
}
"""
PAIRS = [("minstd", "minstd"), ("mrg32k3a", "cmrg"), ("gsl-cmrg", "cmrg")]


def build(path: Path, head: str, start: str, draw: str, *more: str) -> str:
    defines = [f"-DSTART={start}", f"-DNEXT={draw}", f"-DCOUNT={COUNT}", "-DHAVE_INLINE"]
    run(["cc", "-O2", *defines, "-x", "c", "-", "-x", "none", *more, "-o", str(path)], head + LOOP)
    return str(path)


def compare(binary: str, folder: Path) -> Iterator[list[object]]:
    libraries = run(["gsl-config", "--libs"]).stdout.split()
    for name, peer in PAIRS:
        text = run(silenced([binary, "code", name, "--language", "c"])).stdout
        (folder / "lcg.c").write_text(text)
        head = text[: text.index("} Lcg;")] + "} Lcg;\nLcg lcg_start(void);\nuint32_t lcg_next(Lcg *);\n"
        start = f"gsl_rng *g = gsl_rng_alloc(gsl_rng_{peer}); gsl_rng_set(g, 1)"
        programs = (
            build(folder / "ours", head, "Lcg g = lcg_start()", "lcg_next(&g)", str(folder / "lcg.c")),
            build(folder / "peer", "#include <gsl/gsl_rng.h>\n", start, "gsl_rng_get(g)", *libraries),
        )
        rounds = [[run([program]) for program in programs] for _ in range(5)]
        if name == peer:
            agree(rounds[0][0].stdout, rounds[0][1].stdout, f"the sum of {name}")
        ours, theirs = (min(each.cpu for each in runs) for runs in zip(*rounds, strict=True))
        yield [name, peer, *(f"{1e9 * time / COUNT:.1f}" for time in (ours, theirs)), f"{theirs / ours:.2f}"]


def main() -> None:
    binary = arguments(__doc__).parse_args().binary
    require("cc", "gcc")
    require("gsl-config", "libgsl-dev")
    with tempfile.TemporaryDirectory() as folder:
        header = ["written", "GSL's", "written, ns", "GSL, ns", "times as fast"]
        table(header, compare(binary, Path(folder)))
    jump = [binary, "jump", "mrg32k3a", "--steps", "2^127", "--streams", "10000"]
    runs = {form: [run([*jump, "--format", form]) for _ in range(5)] for form in ("text", "csv", "json")}
    print()
    table(
        ["10,000 streams as", "wall time, s", "CPU time, s"],
        ([form, f"{min(r.wall for r in each):.2f}", f"{min(r.cpu for r in each):.2f}"] for form, each in runs.items()),
    )


if __name__ == "__main__":
    main()
