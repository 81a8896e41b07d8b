"""The generators that people write, bugs included, in no particular language."""

from collections.abc import Callable
from dataclasses import dataclass

from .writer import Program, Type, Value, Writer

# No generator from `small` has more states than this.
SMALL_STATES = 4096
KNOWN = [
    (16807, 0, 2**31 - 1),
    (48271, 0, 2**31 - 1),
    (1103515245, 12345, 2**31),
    (1103515245, 12345, 2**32),
    (1664525, 1013904223, 2**32),
    (214013, 2531011, 2**31),
    (65539, 0, 2**31),
    (69069, 1, 2**32),
    (9301, 49297, 233280),
    (75, 74, 65537),
    (25173, 13849, 65536),
    (3877, 29573, 139968),
    (279470273, 0, 2**32 - 5),
    (25214903917, 11, 2**48),
    (31415821, 1, 10**8),
    (427419669081, 0, 999999999989),
    (437799614237992725, 0, 2**61 - 1),
]
WORDS = [(6364136223846793005, 1442695040888963407), (2862933555777941757, 3037000493)]
WORDS += [(a, c) for a, c, m in KNOWN if m.bit_count() == 1] + [
    (2891336453, 1),
    (141, 3),
]
SCHRAGE = [
    (16807, 2**31 - 1),
    (48271, 2**31 - 1),
    (40014, 2147483563),
    (40692, 2147483399),
]
SCHRAGE += [(171, 30269), (630360016, 2**31 - 1), (69621, 2**31 - 1)]


@dataclass(frozen=True)
class Design:
    """`step` writes one update, and gives a value that is meant to lie below `modulus`."""

    step: Callable[[], Value]
    modulus: int


def holding(w: Writer, most: int, bits: int = 0) -> Type:
    fitting = [kind for kind in w.ints if kind.most >= most and kind.bits >= bits]
    return w.rng.choice(fitting or [max(w.ints, key=lambda kind: kind.most)])


def seeded(w: Writer, kind: Type, m: int) -> Value:
    most = min(m - 1, kind.most, 2**31 - 1)
    seed = w.rng.choice(
        [1, min(42, most), w.rng.randint(1, most), w.rng.randint(1, most)]
    )
    return w.state(kind, -seed if kind.signed and w.chance(0.06) else seed)


def affine(w: Writer, x: Value, a: int, c: int) -> Value:
    product = x * a if w.chance(0.6) else w.number(a, x.type) * x
    if c and w.chance(0.1):
        return product - c
    return product + c if c else product


def reduced(w: Writer, value: Value, m: int) -> Value:
    if value.type.real and w.chance(0.4):
        t = w.let(value)
        return t - w.floor(t / m) * m
    if m.bit_count() == 1 and not value.type.real and w.chance(0.6):
        return value & m - 1
    return value % m


def lift(w: Writer, x: Value, m: int, relation: str = "<") -> None:
    if w.choice and w.chance(0.25):
        w.set(x, w.choose(w.test(x, relation, 0), x + m, x))
    else:
        with w.when(w.test(x, relation, 0)):
            w.update(x, "+", m)


def congruence(w: Writer, a: int, c: int, m: int) -> Design:
    kind = holding(w, m - 1)
    work = holding(w, a * m if w.chance(0.6) else max(a, c, m), kind.bits)
    if w.floats and m < 2**40 and w.chance(0.12):
        work = w.floats[0] if w.chance(0.8) else w.floats[-1]
        kind = work if w.chance(0.7) or m > 2**24 else kind
    x = seeded(w, kind, m)

    def step() -> Value:
        if kind == work and w.chance(0.2):
            w.update(x, "*", a)
            if c:
                w.update(x, "+", c)
            w.set(x, reduced(w, x, m))
        else:
            total = affine(w, w.widen(x, work), a, c)
            w.set(x, reduced(w, w.let(total) if w.chance(0.2) else total, m))
        if kind.signed and m <= kind.most and w.chance(0.2):
            lift(w, x, m)
        return x

    return Design(step, m)


def modular(w: Writer) -> Design:
    if w.chance(0.7):
        return congruence(w, *w.rng.choice(KNOWN))
    size = w.rng.randint(7, 40)
    m = w.rng.choice([1 << size, (1 << size) - 1, w.rng.randint(100, 1 << size)])
    return congruence(w, w.rng.randrange(5, m - 1, 8), w.rng.randrange(m), m)


def wrapping(w: Writer) -> Design:
    kind = w.rng.choice(w.ints)
    work = kind if w.chance(0.7) else holding(w, 0, kind.bits)
    a, c = (n % (1 << work.bits) for n in w.rng.choice(WORDS))
    a, c = (n - (1 << work.bits) if n > work.most else n for n in (a, c))
    x = seeded(w, kind, kind.most)

    def step() -> Value:
        w.set(x, w.wrapped(affine(w, w.widen(x, work), a, c)))
        return x

    return Design(step, 1 << (kind.bits if kind.bits in (8, 16, 64) else 32))


def schrage_with(w: Writer, a: int, m: int) -> Design:
    kind = holding(w, m)
    if not kind.signed and w.chance(0.8):
        kind = holding(w, m)
    x = seeded(w, kind, m)
    q, r = divmod(m, a)

    def step() -> Value:
        high = w.let(x / q)
        low = w.let(x % q) if w.chance(0.5) else x - high * q
        if w.chance(0.5):
            w.set(x, low * a - high * r)
            lift(w, x, m, w.rng.choice(["<", "<="]))
            return x
        t = w.let(w.number(a, kind) * low - w.number(r, kind) * high)
        with w.when(w.test(t, ">", 0)):
            w.set(x, t)
            w.otherwise()
            w.set(x, t + m)
        return x

    return Design(step, m)


def schrage(w: Writer) -> Design:
    return schrage_with(w, *w.rng.choice(SCHRAGE))


def carta(w: Writer) -> Design:
    m = 2**31 - 1
    a = w.rng.choice([16807, 16807, 48271])
    x = seeded(w, holding(w, m), m)

    def step() -> Value:
        if w.chance(0.5):
            product = w.let(w.widen(x, holding(w, a * m, x.type.bits)) * a)
            t = w.let((product & m) + (product >> 31))
        else:
            t = w.let((x & 0xFFFF) * a)
            high = w.let((x >> 16) * a)
            w.update(t, "+", (high & 0x7FFF) << 16)
            w.update(t, "+", high >> 15)
        if w.chance(0.4):
            w.set(x, (t & m) + (t >> 31))
        else:
            with w.when(w.test(t, w.rng.choice([">", ">="]), m)):
                w.update(t, "-", m)
            w.set(x, t)
        return x

    return Design(step, m)


def split(w: Writer) -> Design:
    a, c, root = w.rng.choice(
        [(31415821, 1, 10**4), (1664525, 12345, 2**16), (69069, 1, 2**15)]
    )
    m = root * root
    x = seeded(w, holding(w, m), m)

    def step() -> Value:
        high = w.let(x >> root.bit_length() - 1 if root.bit_count() == 1 else x / root)
        low = w.let(reduced(w, x, root))
        middle = reduced(w, low * (a // root) + high * (a % root), root)
        w.set(x, reduced(w, middle * root + low * (a % root) + c, m))
        return x

    return Design(step, m)


def carry(w: Writer) -> Design:
    wide = w.chance(0.3)
    half = 32 if wide else 16
    kind = holding(w, 2**62 if wide else 2**31 - 1)
    multipliers = [w.rng.choice([4294957665, 698769069])] if wide else [36969, 18000]
    words = [
        (seeded(w, kind, 2**31), a) for a in multipliers[: 1 if w.home.pure else 2]
    ]

    def step() -> Value:
        for x, a in words:
            w.set(x, (x & (1 << half) - 1) * a + (x >> half))
        if len(words) == 1:
            return words[0][0]
        low = words[1][0] & 0xFFFF if w.chance(0.5) else words[1][0]
        return w.let(w.wrapped((words[0][0] << 16) + low))

    return Design(step, 2**32)


def separate_carry(w: Writer) -> Design:
    half, a = w.rng.choice([(16, 36969), (16, 65184), (32, 698769069)])
    kind = holding(w, (1 << half) - 1)
    work = holding(w, a << half, kind.bits)
    x, c = seeded(w, kind, 1 << half), seeded(w, kind, a)

    def step() -> Value:
        t = w.let(w.widen(x, work) * a + c.to(work))
        w.set(c, t >> half)
        w.set(x, t & (1 << half) - 1)
        return x

    return Design(step, 1 << half)


def difference(w: Writer, first: Design, second: Design) -> Design:
    def step() -> Value:
        x, y = first.step(), second.step()
        kind = x.type if x.type.signed else holding(w, first.modulus)
        z = w.let(x.to(kind) - y.to(kind))
        with w.when(w.test(z, "<", 1)):
            w.update(z, "+", first.modulus - 1)
        return z

    return Design(step, first.modulus)


def lecuyer(w: Writer) -> Design:
    return difference(w, schrage_with(w, *SCHRAGE[2]), schrage_with(w, *SCHRAGE[3]))


def wichmann_hill(w: Writer) -> Design:
    if not w.floats:
        return lecuyer(w)
    parts = [
        congruence(w, a, 0, m) for a, m in ((171, 30269), (172, 30307), (170, 30323))
    ]
    real = w.rng.choice(w.floats)

    def step() -> Value:
        states = [part.step() for part in parts]
        u, v, z = (
            x.to(real) / part.modulus for x, part in zip(states, parts, strict=True)
        )
        return w.let(reduced(w, u + v + z, 1))

    return Design(step, 1)


def small(w: Writer) -> Design:
    if not w.home.pure and w.chance(0.2):
        first, second = w.rng.sample([(3, 31), (5, 23), (2, 29), (3, 17), (4, 19)], 2)
        return difference(w, schrage_with(w, *first), schrage_with(w, *second))
    m = w.rng.choice(
        [128, 256, 1024, 251, 1000, 2039, w.rng.randint(100, SMALL_STATES // 2)]
    )
    a = w.rng.choice([w.rng.randrange(2, m), w.rng.randrange(5, m, 8), 21])
    return congruence(w, a, w.rng.choice([0, 1, w.rng.randrange(m)]), m)


def scaled(w: Writer, x: Value, m: int) -> Value:
    real = w.rng.choice(w.floats)
    u = x.to(real)
    match w.rng.randrange(6):
        case 0:
            return u * w.number(1 / m, real)
        case 1:
            return u * (w.number(1, real) / m)
        case 2:
            return u / max(m - 1, 1)
        case 3:
            return (u / m * 2 - 1).to(w.rng.choice(w.floats))
    return u / m


def output(w: Writer, x: Value, m: int) -> Value:
    if x.type.real:
        return x if m == 1 or w.chance(0.3) else scaled(w, x, m)
    bits = min((m - 1).bit_length(), x.type.bits)
    shift = w.rng.choice([bits // 2, w.rng.randint(1, bits - 3)])
    kept = w.rng.randint(2, min(bits - shift, 31, x.type.bits - 2))
    sides = w.rng.choice([2, 6, 10, 100, 127])
    match w.rng.randrange(14 if w.floats else 10):
        case 0:
            return x >> shift
        case 1:
            return x >> shift & (1 << kept) - 1
        case 2:
            return (x / (1 << shift)).to(holding(w, 2**31 - 1)) % (1 << kept)
        case 3:
            return x % sides + 1
        case 4:
            return (x >> shift) % w.bound(sides, x.type)
        case 5:
            return x & (1 << kept) - 1
        case 6:
            return (x >> shift if w.chance(0.6) else x).to(w.rng.choice(w.ints))
        case 7:
            t = w.let(x ^ x >> shift)
            return (
                t ^ t << 3 & w.rng.randint(1, min(m - 1, t.type.most))
                if w.chance(0.5)
                else t
            )
        case 10 | 11:
            return scaled(w, x, m)
        case 12:
            return scaled(w, x >> shift & (1 << kept) - 1, 1 << kept)
        case 13:
            # Masked, since a float out of the integer's range converts in no defined way.
            u = scaled(w, x & (1 << kept) - 1, 1 << kept)
            signed = w.rng.choice(
                [kind for kind in w.ints if kind.signed and kind.bits >= 32]
            )
            return (u * w.bound(sides, u.type)).to(signed)
    return x


SINGLE = [modular] * 6 + [wrapping] * 5 + [schrage, schrage, carta, split, carry]
SEVERAL = [separate_carry, lecuyer, wichmann_hill]


def write(
    w: Writer, values: int, *, tiny: bool = False, state: int | None = None
) -> Program:
    """With `state`, the same generator returns that state variable instead of its output."""
    recipe = (
        small if tiny else w.rng.choice(SINGLE if w.home.pure else SINGLE + SEVERAL)
    )
    design = recipe(w)
    if w.chance(0.1):
        with w.repeat(w.rng.randint(2, 4)):
            w.discard(design.step())
    x = design.step()
    if w.home.pure:
        return w.finish(x, values)
    if not x.type.real and w.chance(0.1):
        first = w.let(x)
        x = w.let(first >> 3 ^ design.step().to(first.type))
    if state is not None:
        w.discard(x)
        return w.finish(w.states[state % len(w.states)], values)
    return w.finish(output(w, x, design.modulus), values)
