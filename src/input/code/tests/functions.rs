//! Whole functions: what is read, and what must not be.

use super::{read, returned};
use crate::input::generator::Setting;

/// Each is x ← 75x + 74 mod 65537 from the seed 9, and returns its state.
#[test]
fn the_state_is_found_wherever_it_is_kept() {
    let wrong = Vec::from_iter([
        ("c", "typedef unsigned long word; static word s = 9; word next(void) { return s = (75 * s + 74) % 65537; }"),
        ("c", "#define STEP(x) ((x) = ((x) * 75 + 74) % 65537)\nint s = 9;\nint next(void) { return STEP(s); }"),
        ("c", "static int s = 9;\n#define NEXT() (s = (s * 75 + 74) % 65537)"),
        ("c", "int next(void) { static int s; static int ready = 0; if (!ready) { s = 9; ready = 1; } s = (75 * s + 74) % 65537; return s; }"),
        ("c", "int s = 9; int next(void) { if (s == 0) s = time(0); s = (75 * s + 74) % 65537; return s; }"),
        ("c", "int s = 9; static int step(int x) { return (75 * x + 74) % 65537; } int next(void) { s = step(s); return s; }"),
        ("c", "int s = 9; static void step(int *p) { *p = (75 * *p + 74) % 65537; } int next(void) { step(&s); return s; }"),
        ("c", "int s = 9; long calls; int next(void) { calls++; log_it(s); s = (75 * s + 74) % 65537; return s; }"),
        ("c", "int s = 9; int next(void) { { int s = 3; s *= 5; } s = (75 * s + 74) % 65537; return s; }"),
        ("c", "int s[1] = {9}; int next(void) { s[0] = (75 * s[0] + 74) % 65537; return s[0]; }"),
        ("c", "enum { A = 75, C = 74 }; int s = 9; int next() { int *p = &s; *p = (A * *p + C) % 65537; return s; }"),
        ("cpp", "struct R { int s; R(); int next(); }; R::R() : s(9) {} int R::next() { s = (75 * s + 74) % 65537; return s; }"),
        ("cpp", "auto next = [s = 9]() mutable { return s = (75 * s + 74) % 65537; };"),
        ("java", "class R { int s = 9; int next() { return next(1); } int next(int k) { s = (75 * s + 74) % 65537; return s * k; } }"),
        ("java", "class B { protected int s = 9; } class R extends B { int next() { return s = (75 * s + 74) % 65537; } }"),
        ("csharp", "class R { int s = 9; public int Next => s = (75 * s + 74) % 65537; }"),
        ("kotlin", "class R(private var s: Int = 9) {\n fun next(): Int {\n s = (75 * s + 74) % 65537\n return s\n }\n}"),
        ("javascript", "function R() { this.s = 9; }\nR.prototype.next = function () { return this.s = (75 * this.s + 74) % 65537; };"),
        ("javascript", "const r = { s: 9, next() { return this.s = (75 * this.s + 74) % 65537; } };"),
        ("javascript", "class R { #s = 9; next = () => this.#s = (75 * this.#s + 74) % 65537; }"),
        ("javascript", "function* r(s = 9) { while (true) yield s = (75 * s + 74) % 65537; }"),
        ("typescript", "class R { constructor(private s: number = 9) {}\n next(): number { return this.s = (75 * this.s + 74) % 65537; } }"),
        ("python", "class R:\n    A = 75\n    C = A - 1\n    def __init__(self, s=9):\n        self.s = s\n    def next(self):\n        self.s = (R.A * self.s + self.C) % 65537\n        return self.s"),
        ("python", "def r(s, a, c, m):\n    while True:\n        s = (a * s + c) % m\n        yield s\n\ng = r(9, 75, 74, 65537)"),
        ("python", "s = 9\ndef r():\n    global s\n    s = (75 * s + 74) % 65537\n    return s\n\nfor i in range(3):\n    print(r())"),
        ("rust", "struct R { s: u32 } impl R { fn new() -> Self { R { s: 9 } } fn next(&mut self) -> u32 { self.s = (75 * self.s + 74) % 65537; self.s } }"),
        ("go", "type R struct{ s int }\nfunc NewR() *R { return &R{s: 9} }\nfunc (r *R) Next() int {\n r.s = (75*r.s + 74) % 65537\n return r.s\n}"),
        ("php", "class R { private $s = 9; const A = 75; function next() { return $this->s = (self::A * $this->s + 74) % 65537; } }"),
        ("lua", "local R = {}\nR.__index = R\nfunction R.new() return setmetatable({s = 9}, R) end\nfunction R:next() self.s = (75 * self.s + 74) % 65537 return self.s end"),
        ("shell", "s=9\nnext() {\n  s=$(( (75 * s + 74) % 65537 ))\n  echo \"$s\"\n}"),
        ("fortran", "integer function next()\n integer :: s = 9\n s = mod(75 * s + 74, 65537)\n next = s\nend function"),
        ("pascal", "var s: LongInt = 9;\nfunction Next: LongInt;\nbegin s := (75 * s + 74) mod 65537; Next := s end;"),
        ("rust", "thread_local! { static S: Cell<u32> = Cell::new(9); }\nfn next() -> u32 { S.with(|s| { s.set((75 * s.get() + 74) % 65537); s.get() }) }"),
        ("php", "$s = 9; $next = static function () use (&$s): int { $t = &$s; $t = (75 * $t + 74) % 65537; return $s; };"),
        ("csharp", "class R { int s = 9; public int? Next() { s = (75 * s + 74) % 65537; return s; } }"),
        ("javascript", "let s = 749; function next() { try { return s; } catch (e) {} finally { s = (75 * s + 74) % 65537; } }"),
        ("c", "int s = 9; int a(int n) { s = (75 * s + 74) % 65537; return s % n; } int b(void) { s = (75 * s + 74) % 65537; return s; }"),
        ("", "s=9\nnext() {\n  s=$(( (75 * s + 74) % 65537 ))\n  r=$s\n}"),
        ("csharp", "struct R(uint seed = 9) { uint s = seed; public uint Next() => s = (75 * s + 74) % 65537; }"),
        ("java", "class R { final AtomicLong s = new AtomicLong(9); long next() { long o, n; do { o = s.get(); n = (75 * o + 74) % 65537; } while (!s.compareAndSet(o, n)); return n; } }"),
        ("java", "class R { final AtomicInteger s = new AtomicInteger(9); int next() { return s.updateAndGet(x -> (75 * x + 74) % 65537); } }"),
        ("typescript", "function f(n: number) { let s = 9; const r = () => s = (75 * s + 74) % 65537; const o = [r()]; for (let i = 0; i < n; i++) o.push(r()); return o; }"),
        ("python", "def f():\n    s = 9\n    def r():\n        nonlocal s\n        s = (75 * s + 74) % 65537\n        return s\n    print(r(), r())"),
        ("javascript", "function f() { let s = 61167; const r = () => s = (75 * s + 74) % 65537; r(); return r; }"),
        ("rust", "struct R { s: u32 } impl Default for R { fn default() -> Self { Self { s: 9 } } } impl R { fn next(&mut self) -> u32 { self.s = (75 * self.s + 74) % 65537; self.s } }"),
        ("kotlin", "fun make(): () -> Int {\n var s = 9\n return {\n s = (75 * s + 74) % 65537\n s\n }\n}"),
        ("go", "var s uint32 = 9\nfunc Next() uint32 {\n for {\n o := atomic.LoadUint32(&s)\n n := (75*o + 74) % 65537\n if atomic.CompareAndSwapUint32(&s, o, n) {\n return n\n }\n }\n}"),
        ("pascal", "var s: LongInt = 9;\nfunction Next: LongInt;\n function Top: LongInt; begin Top := 65536 end;\n function Up(n: LongInt): LongInt; begin Up := n + 1 end;\nbegin s := (75 * s + 74) mod Up(Top); Next := s end;"),
        ("lua", "local s = 9\nfunction draw(k)\n if k == nil then k = 1 end\n s = (75 * s + 74) % 65537\n return s * k\nend"),
        ("c", "int s = 9; int next(void) { s = 75 * s + 74; while (s >= 65537) s -= 65537; return s; }"),
        ("c", "int s = 9; int next(void) { s = 74 - 65462 * (long)s % 65537; while (s < 0) { s = s + 65537; } return s; }"),
        ("c", "int s = 9 ^ 1234; int next(void) { s ^= 1234; s = (75 * s + 74) % 65537; int r = s; s ^= 1234; return r; }"),
        ("java", "class R { final AtomicLong s = new AtomicLong(9); long next() { long o, n; AtomicLong s = this.s; do { o = s.get(); n = (75 * o + 74) % 65537; } while (!s.compareAndSet(o, n)); return n; } }"),
        ("javascript", "var R = class { constructor() { this.s = 9; } next() { return this.s = (75 * this.s + 74) % 65537; } };"),
        ("javascript", "var R = class Q { s = 9; next() { return this.s = (75 * this.s + 74) % 65537; } };"),
        ("pascal", "var s: Double = 9;\nfunction Next: Double;\nbegin s := 75 * s + 74; s := s - Int(s / 65537) * 65537; Next := s end;"),
        ("c", "int s = 9; int uniform(void) { return s = (75 * s + 74) % 65537; } int out(void) { return uniform(); }"),
        ("fortran", "integer function next()\n integer(int64) :: s = 9\n s = mod(75_int64 * s + 74, 65537_int64)\n next = int(mod(s, int(100000, int64)))\nend function"),
        ("lua", "local s = 9\nfunction draw(n, k)\n k = k or 1\n s = (75 * s + 74) % 65537\n if n == nil then return s * k end\n return s % n\nend"),
        ("wgsl", "var<private> s: u32 = 9u;\nfn next() -> u32 { s = (75u * s + 74u) % 65537u; return s; }"),
    ].into_iter().filter_map(|(language, text)| {
        let found = read(language, text).map(|generator| generator.routine().unwrap().output.as_ref().map(|_| returned(&generator, 3))).map_err(|error| error.to_string());
        (found != Ok(Some("749 56249 24381".to_owned()))).then_some((text, found))
    }));
    assert_eq!(wrong, []);
}

#[test]
fn every_write_to_the_state_is_accounted_for() {
    let wrong = Vec::from_iter([
        ("c", "int s = 9; int next(int k) { s = (75 * s + 74) % 65537; switch (k) { case 1: s++; } return s; }", "does not know"),
        ("c", "int s = 9; int next(void) { s = (75 * s + 74) % 65537; stir(&s); return s; }", "stir"),
        ("c", "int s = 9; int next(void) { s = (75 * s + 74) % 65537; if (ready()) s += 1; return s; }", "ready"),
        ("c", "int s = 9; void stir(void) { s ^= 5; } int next(void) { s = (75 * s + 74) % 65537; stir(); return s; }", "xor"),
        ("c", "int s[2]; int next(int i) { s[0] = (75 * s[0] + 74) % 65537; s[i] = 3; return s[0]; }", "index"),
        ("c", "unsigned s; unsigned next(void) { s = s * 69069 + 1; *(unsigned char *)&s = 0; return s; }", "type"),
        ("c", "int next(void) { s = s * 16807 % 2147483647; return s; }", "type of `s`"),
        ("c", "int next(void) { int s = 9; s = (75 * s + 74) % 65537; return s; }", "no linear generator"),
        ("go", "type R struct{ s int }\nfunc (r R) Next() int {\n r.s = (75*r.s + 74) % 65537\n return r.s\n}", "no generator"),
        ("php", "$s = 9; function next() { $s = (75 * $s + 74) % 65537; return $s; }", "generator"),
        ("javascript", "let s = 9; function next() { s = (75 * s + 74) % 65537; list.forEach(() => s++); return s; }", "forEach"),
        ("python", "s = 9\ndef r():\n    global s\n    s = 75 * s + 74\n    return s % 65537", "no modulus"),
        ("c", "int a, b; int f(void) { return a = (75 * a + 74) % 65537; } \nint g(void) { return b = (421 * b + 1663) % 7875; }", "line 1 (f()), line 2 (g())"),
        ("c", "struct { unsigned s : 20; } g; unsigned next(void) { return g.s = g.s * 69069 + 1; }", "type"),
        ("c", "unsigned s; unsigned next(void) { again: s = s * 69069 + 1; if (s & 1) goto again; return s; }", "goto"),
        ("c", "unsigned s; unsigned next(void) { s = s * 69069 + 1; assert(s ^= 5); return s; }", "assert"),
        ("c", "unsigned s; unsigned next(void) { s = s * 69069 + 1; asm(\"bswap %0\" : \"+r\"(s)); return s; }", "does not know"),
        ("cpp", "unsigned s, t; unsigned next() { s = s * 69069 + 1; std::swap(s, t); return s; }", "swap"),
        ("csharp", "class R { int s = 9; int Next() { checked { s = s * 69069 + 1; } return s; } }", "checked"),
        ("java", "class R { int s = 9; int next() { return s = Math.abs(s * 69069 + 1); } }", "not one LCG"),
        ("kotlin", "class R {\n var s: Int = 9\n set(v) { field = v and 255 }\n fun next(): Int { s = s * 69069 + 1; return s }\n}", "type"),
        ("rust", "struct R { s: u32 } impl R { fn next(mut self) -> u32 { self.s = (75 * self.s + 74) % 65537; self.s } }", "generator"),
        ("go", "type R struct{ s int }\nfunc (r *R) Next() int {\n c := *r\n c.s = (75*c.s + 74) % 65537\n return c.s\n}", "generator"),
        ("python", "s = 9\n@cache\ndef r():\n    global s\n    s = (75 * s + 74) % 65537\n    return s", "@cache"),
        ("python", "s = np.array([9])\ndef r():\n    s[0] = (75 * s[0] + 74) % 65537\n    return s[0]", "type"),
        ("c", "int s; int next(void) { int k = s / 53668; s = 40014 * (s - k * 53668) - k * 12211; if (s < 0) s += modulus(); return s; }", "modulus()"),
        ("pascal", "var s: Double = 1; function r: Double; begin s := s * 279470273.0 - Int(s * 279470273.0 / 4294967291.0) * 4294967291.0; r := s end;", "Extended"),
        ("", "static int x = 5; static int next() { x = (x * 0x915F77F5 + 1) % 1000003; return x; }", "`language`"),
    ].into_iter().filter_map(|(language, text, cause)| {
        let found = read(language, text).map(|generator| generator.to_string()).map_err(|error| error.to_string());
        (!found.as_ref().is_err_and(|error| error.contains(cause))).then_some((text, found))
    }));
    assert_eq!(wrong, []);
}

#[test]
fn a_loop_may_fill_an_array_from_its_earlier_elements() {
    for (language, text) in [
        (
            "python",
            "def r(n):\n    x = [9]\n    for i in range(n):\n        x.append((75 * x[-1] + 74) % 65537)\n    return x",
        ),
        (
            "python",
            "def r(x, n):\n    for i in range(1, n):\n        x[i] = (75 * x[i - 1] + 74) % 65537",
        ),
        (
            "c",
            "void r(int *x, int n) { for (int i = 0; i < n; i++) x[i + 1] = (75 * x[i] + 74) % 65537; }",
        ),
    ] {
        let generator = read(language, text).unwrap().with_seed([9]).unwrap();
        assert_eq!(
            generator.to_string(),
            "lcg(a=75, c=74, m=2^16+1, seed=9)",
            "{text}"
        );
    }
}

#[test]
fn a_variable_has_the_type_of_the_clock_that_seeds_it() {
    let text = "var now = time.Now().UnixNano()\nfunc next() int64 {\n now = now*69069 + 1\n return now\n}";
    let generator = read("go", text).unwrap();
    assert_eq!(generator.structure().own_lcg().unwrap().m.bits(), 65);
}

#[test]
fn a_line_or_a_call_chooses_among_generators() {
    let text = "int a, b;\nint f(int n) { a = (75 * a + 74) % 65537; return a % n; }\nint g(void) {\n return b = (421 * b + 1663) % 7875;\n}";
    let chosen = |setting: Setting| setting.parse(text, &mut Vec::new());
    assert_eq!(
        chosen(Setting::default().with_line(3)).unwrap().to_string(),
        "lcg(a=421, c=1663, m=7875)"
    );
    assert_eq!(
        returned(&chosen(Setting::default().with_call("f(10)")).unwrap(), 2),
        "4 4"
    );
    for (setting, cause) in [
        (Setting::default().with_line(1), "at this line"),
        (Setting::default().with_call("h()"), "no function `h`"),
        (Setting::default().with_call("g(1)"), "fewer arguments"),
        (Setting::default().with_line(2).with_seed("1,2"), "one seed"),
    ] {
        assert!(
            chosen(setting).unwrap_err().to_string().contains(cause),
            "{cause}"
        );
    }
}

/// Lua multiplies its integer seed exactly, and only then rounds. The values are those of Lua 5.4.
#[test]
fn a_first_call_in_another_type_is_run_in_that_type() {
    let text = "local s = 123456789\nfunction r() s = (s * 1103515245 + 12345) % 2^31 return s end";
    assert_eq!(
        returned(&read("lua", text).unwrap(), 2),
        "231794736 1305586880"
    );
}

#[test]
fn a_rare_miss_in_a_folded_product_is_found() {
    let carta = |last: &str| {
        format!(
            "unsigned s = 1; unsigned r(void) {{ unsigned long long p = s * 16807ULL; s = (p & 0x7fffffff) + (p >> 31); {last} return s; }}"
        )
    };
    let exact = read("c", &carta("if (s > 0x7fffffff) s -= 0x7fffffff;")).unwrap();
    assert!(!exact.reading().unwrap().is_sampled && exact.to_string() == "lcg(a=16807, m=2^31-1)");
    assert!(
        read("c", &carta("s &= 0x7fffffff;"))
            .map_or(true, |wrong| wrong.structure().own_lcg().is_none())
    );
}

#[test]
fn a_note_says_what_the_rest_of_the_text_changes() {
    for (text, note) in [
        (
            "function make(s, a = 16807) { return () => s = s * a % 2147483647; }\nmake(1, 48271); make(1, 69621);",
            "line 2 gives",
        ),
        (
            "template <unsigned A = 69069> struct L { unsigned s = 1; unsigned next() { return s = s * A + 1; } };\nL<65539> g;",
            "line 2 gives",
        ),
        (
            "public class R { long s; long next() { return s = s * 48271 % 2147483647; } }",
            "nothing in the text seeds `s`",
        ),
        (
            "unsigned s; unsigned r(void) { return s = s * 69069 + 1; }\nint roll(void) { return scaled(r()); }",
            "not about roll()",
        ),
    ] {
        let mut notes = Vec::new();
        Setting::default().parse(text, &mut notes).unwrap();
        assert!(
            notes.iter().any(|each| each.contains(note)),
            "{text}: {notes:?}"
        );
    }
}

/// NumPy's arrays hold doubles, unless they are given a type.
#[test]
fn an_element_has_the_type_of_its_array() {
    let is_exact = |dtype: &str| {
        let text = format!(
            "def r(n):\n    x = np.zeros(n{dtype})\n    for i in range(1, n):\n        x[i] = (1103515245 * x[i - 1] + 12345) % 2**31"
        );
        read("python", &text)
            .unwrap()
            .structure()
            .own_lcg()
            .is_some()
    };
    assert_eq!(
        ["", ", dtype=np.int64", ", int"].map(is_exact),
        [false, true, true]
    );
}

/// The values are those of GCC 12, PHP 8, LuaJIT 2.1 and Free Pascal 3.2.
#[test]
fn a_language_keeps_its_own_rules() {
    for (language, text, seed, expected) in [
        (
            "c",
            "long f(long *x, long *y) { *x = *x * 171 % 30269; *y = *y * 172 % 30307; return *x - *y; }",
            "1,2",
            "-173 380",
        ),
        (
            "php",
            "function f() { global $s; $s = ($s * 1103515245 + 12345) & 4294967295; if ($s < 0) $s += 4294967296; return $s; }",
            "488680432",
            "1189905769 462486510",
        ),
        (
            "luajit",
            "function f() s = s * 427419669081 % 999999999989 return s end",
            "1",
            "427419669081 321115914240",
        ),
        (
            "pascal",
            "var s: Int64; function F: Int64; begin s := ($5DEECE66D * UInt64(s) + $B) mod 281474976710656; F := UInt64(s div (1 shl 24)) mod 8192 end;",
            "42",
            "5778 7724",
        ),
    ] {
        let setting = Setting::default()
            .with_language(language.parse().unwrap())
            .with_seed(seed);
        assert_eq!(
            returned(&setting.parse(text, &mut Vec::new()).unwrap(), 2),
            expected,
            "{language}"
        );
    }
}

#[test]
fn a_seed_goes_to_the_variables_in_the_order_of_their_declaration() {
    let update = "a = a * 171 % 30269; b = b * 172 % 30307; return (a + b) % 30268";
    for (language, text) in [
        ("c", format!("int a, b; int r(void) {{ {update}; }}")),
        ("go", format!("var a, b int\nfunc r() int {{ {update} }}")),
        ("javascript", format!("let a, b; function r() {{ {update}; }}")),
        ("javascript", format!("let [a, b] = [1, 2]; function r() {{ {update}; }}")),
        ("lua", format!("local a, b = 1, 2\nfunction r() {update} end")),
        ("python", format!("a, b = 1, 2\ndef r():\n    global a, b\n    {update}")),
        ("pascal", "var a, b: longint; function r: longint; begin a := a * 171 mod 30269; b := b * 172 mod 30307; r := (a + b) mod 30268; end;".to_owned()),
        ("fortran", "integer function r()\n integer, save :: a, b\n a = mod(a * 171, 30269)\n b = mod(b * 172, 30307)\n r = mod(a + b, 30268)\nend function".to_owned()),
    ] {
        let setting = Setting::default().with_language(language.parse().unwrap());
        let generator = setting.with_seed("5,9").parse(&text, &mut Vec::new());
        assert_eq!(returned(&generator.expect(&text), 1), "2403", "{text}");
    }
}

/// The values are those of GCC, with the declaration `unsigned seed = 1`.
#[test]
fn a_variable_without_a_declaration_is_stored_in_the_given_type() {
    let setting = Setting::default().with_arithmetic("u32".parse().unwrap());
    let text = "int r(void) { seed = seed * 1103515245L + 12345; return seed >> 16; }";
    let generator = setting.with_seed("1").parse(text, &mut Vec::new()).unwrap();
    assert_eq!(returned(&generator, 3), "16838 38526 10113");
}

#[test]
fn generators_whose_values_are_joined_are_one() {
    let steps = "a = 171 * a % 30269; b = 172 * b % 30307; c = 170 * c % 30323;";
    let sum = "a / 30269.0 + b / 30307.0 + c / 30323.0";
    let c = |rest: String| ("c", format!("int a = 1, b = 2, c = 3;\n{rest}"));
    for (language, text) in [
        c(format!(
            "double r(void) {{ {steps} double u = {sum}; while (u >= 1.0) u -= 1.0; return u; }}"
        )),
        c(format!(
            "void f(int n) {{ for (int i = 0; i < n; i++) {{ {steps} printf(\"%f\", fmod({sum}, 1.0)); }} }}"
        )),
        c(format!(
            "void f(int n, double *u) {{ for (int i = 0; i < n; i++) {{ {steps} u[i] = fmod({sum}, 1.0); }} }}"
        )),
        (
            "python",
            format!(
                "a, b, c = 1, 2, 3\nu = []\nfor i in range(n):\n    {steps}\n    u.append(({sum}) % 1.0)"
            ),
        ),
    ] {
        let generator = read(language, &text).expect(&text);
        assert!(generator.structure().is_sum(), "{text}");
        assert!(
            returned(&generator, 1).starts_with("0.03381877363047"),
            "{text}"
        );
    }
    let (_, text) = c(format!(
        "int r(int n) {{ {steps} return (a + b + c) % n; }}"
    ));
    assert_eq!(
        read("c", &text).unwrap().routine().unwrap().parts().len(),
        3
    );
}

#[test]
fn a_shuffled_generator_is_read_by_its_state_and_not_by_its_warm_up() {
    let text = "double draw(long *s) { static long last, table[32]; int j;
        if (!last) { for (j = 39; j >= 0; j--) { *s = *s * 16807 % 2147483647; table[j % 32] = *s; } last = table[0]; }
        *s = *s * 16807 % 2147483647;
        j = last / 67108864; last = table[j]; table[j] = *s;
        if (last < 9) return 0; else return last / 2147483647.0; }";
    let generator = read("c", text).unwrap();
    let reading = generator.reading().unwrap();
    assert_eq!(reading.update.line(text), 3);
    assert!(reading.unfollowed.is_some());
}

#[test]
fn a_constructor_that_steps_the_state_is_not_the_generator() {
    let text = "struct P { s: u32, c: u32 } impl P {
        fn seed(n: u32) -> Self { let mut p = P { s: 0, c: 74 }; p.next(); p.s += n; p.next(); p }
        fn next(&mut self) -> u32 { self.s = (75 * self.s + self.c) % 65537; self.s } }";
    assert!(
        read("rust", text)
            .unwrap()
            .to_string()
            .starts_with("lcg(a=75, c=74, m=2^16+1")
    );
}

/// The values are those of Free Pascal 3.2.2.
#[test]
fn pascal_computes_unsigned_words_in_32_bits() {
    for (kind, expected) in [("LongWord", "98366255"), ("LongInt", "121216111")] {
        let text = format!(
            "var s: {kind} = 45539729; function r: {kind}; begin s := (s * 269378533 + 421271925) mod 536870911; r := s end;"
        );
        assert_eq!(returned(&read("pascal", &text).unwrap(), 1), expected);
    }
}

/// The values are those of Node.js and PHP 8.
#[test]
fn long_integers_stay_exact_in_languages_that_also_have_floats() {
    let step = "const next = (s) => (s & 4294967295n) * 698769069n + (s >> 32n);";
    let setting = Setting::default().with_language("js".parse().unwrap());
    let generator = setting.with_seed("1").parse(step, &mut Vec::new()).unwrap();
    assert_eq!(returned(&generator, 2), "698769069 488278211791126761");
    let carry = |a: u32| {
        format!(
            "function next() {{ static $s = 1285131936; $s = ($s & 0xFFFFFFFF) * {a} + ($s >> 32); return $s; }}"
        )
    };
    assert_eq!(
        returned(&read("php", &carry(698_769_069)).unwrap(), 2),
        "898010446460887584 772468231736209246"
    );
    assert!(read("php", &carry(4_294_957_665)).is_err());
}

#[test]
fn a_function_that_draws_again_is_rated_by_its_state_alone() {
    let text = "int s = 9; int next(void) { do s = (75 * s + 74) % 65537; while (s > 60000); return s % 7; }";
    let generator = read("c", text).unwrap();
    assert!(generator.to_string().starts_with("lcg(a=75, c=74,"));
    assert!(generator.reading().unwrap().unfollowed.is_some());
}

/// The values are those of LuaJIT 2.1.
#[test]
fn luajit_rounds_the_operands_of_its_bit_library() {
    for (text, expected) in [
        (
            "local s = 5 function f() s = bit.band(s * 1103515245 + 12345, 0x7fffffff) return s end",
            "1222621274 715196698 1471604216",
        ),
        (
            "local s = 9 function f() s = (75 * s + 74) % 65537 return bit.band(s / 2, 0xffff) end",
            "374 28124 12190",
        ),
        (
            "local s = 9 function f() s = (75 * s + 74) % 65537 return bit.band(s / 10, 0xffff) end",
            "75 5625 2438",
        ),
    ] {
        assert_eq!(returned(&read("lua", text).unwrap(), 3), expected, "{text}");
    }
}
