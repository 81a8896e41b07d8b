"""What `lcgscope code` is asked for: every family and edge, and then generators drawn at random."""

import random
import shlex

# Each has the size of the narrowest integers that must be enough for it.
GENERATORS = [
    (32, ""),
    (32, "--word 32"),
    (64, "--word 64"),
    (32, "'lcg(a=1, c=1, m=2)'"),
    (32, "'lcg(a=1588635695, m=2^32-5, seed=2^32-6)'"),
    (32, "'lcg(a=1588635695, c=2^32-6, m=2^32-5, seed=2^32-7)' --word 32"),
    (64, "'lcg(a=13891176665706064842, m=2^64-59, seed=2^64-60)'"),
    (64, "'lcg(a=2^64-61, c=2^64-60, m=2^64-59, seed=1)'"),
    (64, "mmix --seed 2^64-1"),
    (32, "minstd"),
    (32, "minstd --word 32"),
    (32, "'lcg(a=2^31-8, m=2^31-1, seed=2^31-2)'"),
    (32, "'lcg(a=2^32-8, m=2^32-1, seed=2^32-2)'"),
    (32, "randu"),
    (32, "msvc"),
    (32, "'lcg(a=21, c=1, m=1000)'"),
    (32, "'lcg(a=6, c=3, m=1000, seed=5)'"),
    (64, "java"),
    (64, "maple"),
    (128, "lehmer64"),
    (128, "pcg64"),
    (128, "'lcg(a=3^80, c=7, m=2^128-159)'"),
    (200, "'lcg(a=3^100, c=1, m=2^200)'"),
    (32, "ranecu"),
    (32, "lecuyer16"),
    (64, "wichmann-hill"),
    (32, "mrg32k3a --seed 12345"),
    (32, "mrg31k3p --word 32"),
    (32, "gsl-mrg"),
    (32, "glibc"),
    (64, "'mrg(a1=2^63+5, a2=-2^62, m=2^64-59, seed=2^64-60)'"),
    (32, "'mrg(a2=3, a7=-5, m=101, seed=7) + mrg(a1=9, a2=4, m=103)'"),
    (64, "'mwc(a=4294957665, b=2^32)'"),
    (128, "'mwc(a=0xffebb71d94fcdaf9, b=2^64)'"),
    (32, "'cmwc(a=109, b=2^16-1)'"),
    (64, "'cmwc(a=987654978, b=2^32-1, r=8)'"),
    (32, "'awc(b=10, r=3, s=1)'"),
    (32, "ranlux24_base"),
    (32, "'gmwc(a=[-7, 3, -5, 11], b=2^16)'"),
    (32, "'mwc(a=36969, b=2^16) + mwc(a=18000, b=2^16)'"),
]
WALKS = [1, 2, 3, 16, 100, 2**31 + 1, 2**32, 2**32 + 1, 2**53, 2**64 - 59, 2**64]
# Each gives ten values.
DEMOS = [
    (32, ""),
    (32, "mrg32k3a"),
    (128, "pcg64"),
    (64, "'lcg(a=3^39, m=2^64-59)'"),
    (32, "--permute 10"),
]


def number(rng: random.Random, bits: int) -> int:
    """At least 2, and often at the edge of a machine's type."""
    size = rng.choice(
        [
            size
            for size in (2, 5, 15, 16, 26, 31, 32, 33, 52, 53, 63, 64, 128)
            if size <= bits
        ]
    )
    return int(
        max(
            2,
            rng.choice(
                [2**size, 2**size - rng.randrange(1, 4), rng.randrange(2**size)]
            ),
        )
    )


def drawn(rng: random.Random) -> str:
    """A generator of any family, and of any quality."""
    bits = rng.choice([16, 32, 32, 64, 64, 128])

    def below(m: int) -> int:
        return rng.choice(
            [
                rng.randrange(m),
                rng.randrange(m),
                m - 1,
                number(rng, bits) % m,
                rng.randrange(2),
            ]
        )

    def lcg(m: int) -> str:
        return f"lcg(a={below(m)}, c={below(m)}, m={m}, seed={below(m)})"

    def mrg(m: int) -> str:
        order = rng.randrange(2, 8)
        taps = ", ".join(
            f"a{lag}={below(m)}"
            for lag in sorted({rng.randint(1, order), rng.randint(1, order), order})
        )
        return f"mrg({taps}, m={m}, seed={[below(m) for _ in range(order)]})"

    def carry(b: int) -> str:
        a, r = number(rng, bits // 2), rng.choice([1, 1, 2, 7])
        general = [rng.choice([-1, 1, 1 - b, b + 1]), rng.randint(-a, a), 2 * a + 2]
        lags = f"b={b}, r={r + 1}, s={rng.randint(1, r)}"
        multiply = f"mwc(a={a}, b={b}, r={r})"
        return rng.choice(
            [
                multiply,
                f"c{multiply}",
                f"awc({lags})",
                f"swb({lags})",
                f"gmwc(a={general}, b={b})",
            ]
        )

    family = rng.choice([lcg, lcg, mrg, carry])
    parts = [
        family(number(rng, bits // 2 if family is carry else bits))
        for _ in range(rng.choice([1, 1, 2, 3]))
    ]
    text = parts[0] + "".join(rng.choice([" + ", " - "]) + part for part in parts[1:])
    is_fraction = family is lcg and len(parts) > 1 and rng.random() < 0.4
    return shlex.quote(f"frac({text})" if is_fraction else text) + rng.choice(
        ["", "", " --word 32"]
    )
