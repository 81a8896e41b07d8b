"""Compiles and runs code from `lcgscope code` with each real toolchain, with warnings denied."""

import array
import importlib
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

# An action's name and its argument: start, seed, next, previous, float, below or skip.
Action = tuple[str, int]


@dataclass(frozen=True)
class Program:
    """Code with what is done to it. `next`, `previous`, `below` and `float` each print a line."""

    text: str
    actions: Sequence[Action]

    @property
    def lines(self) -> int:
        return sum(name not in ("start", "seed", "skip") for name, _ in self.actions)

    def driver(self, forms: dict[str, str], show: str, suffix: str = "") -> str:
        """The actions as statements. A float is printed as an integer, scaled by its precision."""

        def statement(name: str, argument: int) -> str:
            call = forms[name].replace("#", f"{argument}{suffix}")
            return (
                call if name in ("start", "seed", "skip") else show.replace("#", call)
            )

        return "\n".join(statement(*action) for action in self.actions)


def run(folder: Path, *command: str) -> str:
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, timeout=600, check=False
    )
    if done.returncode or done.stderr:
        sys.exit(
            f"{' '.join(command)} in {folder}:\n{done.stdout[-2000:]}{done.stderr[:4000]}"
        )
    return done.stdout


def write(folder: Path, name: str, text: str) -> str:
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text)
    return name


def forms(
    start: str, seed: str, skip: str, below: str, scaled: str, step: str
) -> dict[str, str]:
    moves = {
        move: step.format(move=move, Move=move.title()) for move in ("next", "previous")
    }
    return {
        "start": start,
        "seed": seed,
        "skip": skip,
        "below": below,
        "float": scaled,
        **moves,
    }


C_WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"]
C_SHOW = """
#include <stdio.h>
static void digits(__uint128_t value) {
    if (value > 9) digits(value / 10);
    putchar('0' + (int)(value % 10));
}
"""


def c_demo(folder: Path, text: str, *more: str) -> str:
    source = write(folder, "lcg.c", text)
    run(
        folder,
        "g++",
        "-x",
        "c++",
        "-std=c++11",
        "-fsyntax-only",
        *C_WARNINGS,
        *more,
        source,
    )
    checks = ["-fsanitize=undefined", "-fno-sanitize-recover"]
    run(folder, "gcc", "-std=c99", *C_WARNINGS, *checks, *more, source, "-o", "lcg")
    return run(folder, "./lcg")


def c(folder: Path, programs: Sequence[Program]) -> str:
    calls = forms(
        "g = lcg_start();", "g = lcg_seeded(#);", "lcg_skip(&g, #);", "lcg_below(&g, #)",
        "(uint64_t)(lcg_double(&g) * 9007199254740992.0)", "lcg_{move}(&g)",
    )  # fmt: skip
    printed = ""
    for program in programs:
        driver = program.driver(calls, 'digits(#); puts("");', "u")
        text = f"{program.text}{C_SHOW}int main(void) {{\nLcg g;\n{driver}\n}}\n"
        lines = c_demo(folder, text)
        if (
            "__SIZEOF_INT128__" in text
            and c_demo(folder, text, "-U__SIZEOF_INT128__") != lines
        ):
            sys.exit(f"{folder / 'lcg.c'} differs without integers of 128 bits")
        printed += lines
    return printed


def rust_demo(folder: Path, text: str) -> str:
    run(
        folder,
        "rustc",
        "--edition",
        "2021",
        "-D",
        "warnings",
        write(folder, "lcg.rs", text),
    )
    return run(folder, "./lcg")


def rust(folder: Path, programs: Sequence[Program]) -> str:
    text = ""
    for number, program in enumerate(programs):
        value = program.text.split("pub fn next_")[1].split("(")[0]
        calls = forms(
            "g = Lcg::default();", "g = Lcg::new(#);", "g.skip(#);", "g.below(#)",
            "(g.next_f64() * 9007199254740992.0) as u64", f"g.{{move}}_{value}()",
        )  # fmt: skip
        driver = program.driver(calls, 'println!("{}", #);')
        text += f"mod m{number} {{\n{program.text}pub fn run() {{\nlet mut g;\n{driver}\n}}\n}}\n"
    runs = "".join(f"m{number}::run();" for number in range(len(programs)))
    return rust_demo(folder, f"{text}fn main() {{ {runs} }}\n")


def python_demo(folder: Path, text: str) -> str:
    return run(folder, sys.executable, "-W", "error", write(folder, "lcg.py", text))


def python(folder: Path, programs: Sequence[Program]) -> str:
    calls = forms(
        "g = Lcg()", "g = Lcg(#)", "g.skip(#)", "g.below(#)", "int(g.random() * 2**53)", "g.{move}()"
    )  # fmt: skip
    pieces = (f"{each.text}{each.driver(calls, 'print(#)')}\n" for each in programs)
    return python_demo(folder, "".join(pieces))


def javascript_demo(folder: Path, text: str) -> str:
    return run(folder, "node", "--throw-deprecation", write(folder, "lcg.mjs", text))


def javascript(folder: Path, programs: Sequence[Program]) -> str:
    text = ""
    for program in programs:
        n = "#" if "It is a BigInt" in program.text else "Number(#)"
        calls = forms(
            "g = new Lcg();", "g = new Lcg(#);", "g.skip(#);", f"g.below({n})",
            "Math.floor(g.random() * 2 ** 53)", "g.{move}()",
        )  # fmt: skip
        text += f"{{\n{program.text}let g;\n{program.driver(calls, 'console.log(String(#));', 'n')}\n}}\n"
    return javascript_demo(folder, text)


def java_demo(folder: Path, text: str) -> str:
    run(folder, "javac", "-Xlint:all", "-Werror", write(folder, "Lcg.java", text))
    return run(folder, "java", "Lcg")


def java(folder: Path, programs: Sequence[Program]) -> str:
    text, files = "", []
    for number, program in enumerate(programs):
        files.append(
            write(folder, f"p{number}/Lcg.java", f"package p{number};\n{program.text}")
        )
        lcg, long = f"p{number}.Lcg", 'Long.parseUnsignedLong("#")'
        calls = forms(
            f"g = new {lcg}();", f"g = new {lcg}({long});", f"g.skip({long});", "g.below(#L)",
            "(long) (g.nextDouble() * 0x1p53)", "g.{move}()",
        )  # fmt: skip
        driver = program.driver(calls, "System.out.println(Long.toUnsignedString(#));")
        text += f"static void run{number}() {{\n{lcg} g;\n{driver}\n}}\n"
    runs = "".join(f"run{number}();" for number in range(len(programs)))
    main = f"class Main {{\n{text}public static void main(String[] args) {{ {runs} }}\n}}\n"
    run(
        folder,
        "javac",
        "-Xlint:all",
        "-Werror",
        write(folder, "Main.java", main),
        *files,
    )
    return run(folder, "java", "Main")


def csharp_demo(folder: Path, text: str) -> str:
    run(
        folder,
        "mcs",
        "-warn:4",
        "-warnaserror",
        "-checked",
        write(folder, "Lcg.cs", text),
    )
    return run(folder, "mono", "Lcg.exe")


def csharp(folder: Path, programs: Sequence[Program]) -> str:
    calls = forms(
        "g = new Lcg();", "g = new Lcg(#);", "g.Skip(#);", "g.Below(#)",
        "(ulong)(g.NextDouble() * 9007199254740992.0)", "g.{Move}()",
    )  # fmt: skip
    text = ""
    for number, program in enumerate(programs):
        driver = program.driver(calls, "System.Console.WriteLine(#);")
        runner = f"static class Driver {{ public static void Run() {{\nLcg g;\n{driver}\n}} }}"
        text += f"namespace N{number} {{\n{program.text}{runner}\n}}\n"
    runs = "".join(f"N{number}.Driver.Run();" for number in range(len(programs)))
    return csharp_demo(
        folder, f"{text}static class All {{ static void Main() {{ {runs} }} }}\n"
    )


def go_demo(folder: Path, text: str) -> str:
    write(folder, "go.mod", "module written\n\ngo 1.14\n")
    write(folder, "main.go", text)
    run(folder, "go", "vet", "./...")
    return run(folder, "go", "run", ".")


def go(folder: Path, programs: Sequence[Program]) -> str:
    imports, text = "", ""
    for number, program in enumerate(programs):
        write(folder, f"p{number}/lcg.go", program.text)
        imports += f'import p{number} "written/p{number}"\n'
        calls = forms(
            f"g = p{number}.DefaultLcg()", f"g = p{number}.NewLcg(#)", "g.Skip(#)", "g.Below(#)",
            "uint64(g.Float64() * (1 << 53))", "g.{Move}()",
        )  # fmt: skip
        text += (
            f"{{\nvar g *p{number}.Lcg\n{program.driver(calls, 'fmt.Println(#)')}\n}}\n"
        )
    return go_demo(
        folder, f'package main\nimport "fmt"\n{imports}func main() {{\n{text}}}\n'
    )


@cache
def device() -> Any:
    return (
        importlib.import_module("wgpu").gpu.request_adapter_sync().request_device_sync()
    )


def dispatch(shader: str | bytes, count: int) -> str:
    """Runs a compute shader, in WGSL or SPIR-V, that fills a buffer of `count` words."""
    gpu = device()
    values = gpu.create_buffer(size=4 * count, usage="STORAGE|COPY_SRC")
    stage = {"module": gpu.create_shader_module(code=shader), "entry_point": "main"}
    pipeline = gpu.create_compute_pipeline(layout="auto", compute=stage)
    entries = [{"binding": 0, "resource": {"buffer": values}}]
    encoder = gpu.create_command_encoder()
    work = encoder.begin_compute_pass()
    work.set_pipeline(pipeline)
    work.set_bind_group(
        0,
        gpu.create_bind_group(
            layout=pipeline.get_bind_group_layout(0), entries=entries
        ),
    )
    work.dispatch_workgroups(1)
    work.end()
    gpu.queue.submit([encoder.finish()])
    return "".join(
        f"{word}\n" for word in array.array("I", bytes(gpu.queue.read_buffer(values)))
    )


def glsl_demo(folder: Path, text: str, count: int = 10) -> str:
    said = run(
        folder,
        "glslangValidator",
        "-V",
        write(folder, "lcg.comp", text),
        "-o",
        "lcg.spv",
    )
    if "WARNING" in said:
        sys.exit(said)
    return dispatch((folder / "lcg.spv").read_bytes(), count)


def glsl(folder: Path, programs: Sequence[Program]) -> str:
    calls = forms(
        "g = lcg_start();", "g = lcg_seeded(#);", "lcg_skip(g, #);", "lcg_below(g, #)",
        "uint(lcg_float(g) * 16777216.0)", "lcg_{move}(g)",
    )  # fmt: skip
    buffer = "layout(std430, binding = 0) buffer Values { uint values[]; };"
    printed = ""
    for program in programs:
        for version in ("130", "300 es"):
            fragment = f"#version {version}\n{program.text}void main() {{}}\n"
            run(folder, "glslangValidator", write(folder, "lcg.frag", fragment))
        driver = program.driver(calls, "values[i++] = #;", "u")
        main = f"{buffer}\nvoid main() {{\nint i = 0;\nLcg g;\n{driver}\n}}\n"
        printed += glsl_demo(
            folder, f"#version 430\n{program.text}{main}", program.lines
        )
    return printed


def wgsl_demo(folder: Path, text: str, count: int = 10) -> str:
    write(folder, "lcg.wgsl", text)
    return dispatch(text, count)


def wgsl(folder: Path, programs: Sequence[Program]) -> str:
    calls = forms(
        "g = lcg_start();", "g = lcg_seeded(#);", "lcg_skip(&g, #);", "lcg_below(&g, #)",
        "u32(lcg_float(&g) * 16777216.0)", "lcg_{move}(&g)",
    )  # fmt: skip
    head = "@group(0) @binding(0) var<storage, read_write> values: array<u32>;\n"
    head += "@compute @workgroup_size(1) fn main() {\nvar i = 0;\nvar g: Lcg;\n"
    printed = ""
    for program in programs:
        driver = program.driver(calls, "values[i] = #; i++;", "u")
        printed += wgsl_demo(
            folder, f"{program.text}{head}{driver}\n}}\n", program.lines
        )
    return printed


Driver = Callable[[Path, Sequence[Program]], str]
Demo = Callable[[Path, str], str]

# For each language, what runs programs, and what runs one `--demo` as it stands.
TOOLCHAINS: dict[str, tuple[Driver, Demo]] = {
    "python": (python, python_demo),
    "c": (c, c_demo),
    "javascript": (javascript, javascript_demo),
    "rust": (rust, rust_demo),
    "java": (java, java_demo),
    "csharp": (csharp, csharp_demo),
    "go": (go, go_demo),
    "glsl": (glsl, glsl_demo),
    "wgsl": (wgsl, wgsl_demo),
}
