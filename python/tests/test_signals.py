"""Ctrl-C, other threads and closed pipes, in the module and in the command."""

import os
import signal
import subprocess
import sys
import sysconfig
import time
from pathlib import Path
from subprocess import PIPE

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="threads are counted in /proc")

COMMAND = str(Path(sysconfig.get_path("scripts")) / "lcgscope")
SLOW_TO_FACTOR = "(2**521 - 1) * (2**607 - 1)"
# Seconds after which a process must have hung, however busy the machine is.
HANG = 600

# The second thread can send the signal only if the call has released the GIL.
INTERRUPTED = """
import array, os, signal, threading, time
from lcgscope import *

def interrupt():
    time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
thread = threading.Thread(target=interrupt)
thread.start()
try:
    {}
except KeyboardInterrupt:
    thread.join()
    # The system lists a thread for a moment after it was joined.
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.01)
    print(analyze("randu").verdict)
"""


@pytest.mark.parametrize(
    "call",
    [
        f"Lcg(3, 0, {SLOW_TO_FACTOR}).analyze(timeout=6000)",
        "Lcg(3**600, 1, 2**1024).spectral(range(2, 49), timeout=6000)",
        "search(2**64, 'lcg', time=6000)",
        "search('mrg(a1=1..2^30, a3=1..2^30, m=2^31-1)', time=6000)",
        "spectral('mmix', projections=[8, 40, 40, 40, 40, 40], timeout=6000)",
        "identify([0.5, 1e-7, 0.25], 'drand48', timeout=6000)",
        "search_modulus(2048, safe=True, timeout=6000)",
        "test('mt19937', 'runs(n=10^11)')",
        "distance('lcg(a=37, m=2^128-15449)', 1, 12345, timeout=6000)",
        "stream('mrg(a1=3, a9000=5, m=2^521-1)', skip=2**9999, timeout=6000)",
        "Lcg(3**9000, 1, 5**7000).stream().fill(array.array('d', [0]) * 10**7)",
    ],
)
def test_ctrl_c_stops_a_call_and_leaves_no_thread(call: str) -> None:
    # Left alone, a call prints nothing.
    output = subprocess.check_output([sys.executable, "-c", INTERRUPTED.format(call)], timeout=HANG)
    assert output == b"fail\n"


def test_python_can_end_while_a_daemon_thread_searches() -> None:
    script = """
import lcgscope, threading, time
threading.Thread(target=lambda: lcgscope.search(2**64, "lcg", time=6000), daemon=True).start()
time.sleep(0.3)
"""
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, timeout=HANG, check=False
    )
    assert (run.returncode, run.stderr) == (0, b"")


@pytest.mark.parametrize(
    ("arguments", "code", "text"),
    [
        (["--version"], 0, b"lcgscope 0."),
        (["analyze", "randu"], 0, b"15 planes"),
        (["analyze", "randu", "--require", "pass"], 1, b"does not hold"),
        (["analyze", "--nonsense"], 2, b"Usage: lcgscope analyze"),
        (["analyze", os.fsdecode(b"\xff")], 2, b"UTF-8"),
        (["period", "-a", "3", "-m", SLOW_TO_FACTOR, "--timeout", "0s"], 3, b"--timeout"),
    ],
)
def test_the_command_keeps_its_exit_codes(arguments: list[str], code: int, text: bytes) -> None:
    run = subprocess.run([COMMAND, *arguments], capture_output=True, check=False)
    assert run.returncode == code
    assert text in run.stdout + run.stderr


def start(*arguments: str | Path) -> subprocess.Popen[bytes]:
    # A shell's background job ignores Ctrl-C, and its children would too.
    return subprocess.Popen(
        [COMMAND, *arguments],
        stdout=PIPE,
        stderr=PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    )


def test_a_closed_pipe_is_no_error() -> None:
    with start("generate", "mmix", "--as", "raw") as process:
        assert process.stdout
        assert process.stderr
        process.stdout.read(4)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_ctrl_c_kills_the_command_silently() -> None:
    with start("generate", "mmix", "--as", "raw") as process:
        assert process.stdout
        assert process.stderr
        process.stdout.read(4)
        process.send_signal(signal.SIGINT)
        assert (process.wait(timeout=HANG), process.stderr.read()) == (-signal.SIGINT, b"")


def test_ctrl_c_makes_a_search_print_what_it_has(tmp_path: Path) -> None:
    saved = tmp_path / "saved"
    with start("search", "-m2^64", "--kind=lcg", "--time=2h", "--checkpoint", saved) as process:
        while not saved.exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=HANG)
    assert (process.returncode, bool(output)) == (3, True)
    assert b"interrupted" in errors
    assert b"Traceback" not in errors
