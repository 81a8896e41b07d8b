"""Scanning a tree of source files."""

import json
from pathlib import Path

import pytest

import lcgscope

TREE = Path(__file__).parents[2] / "tests" / "fixtures" / "scan"


def test_a_scan_rates_what_it_reads_and_lists_the_rest() -> None:
    found = lcgscope.scan(TREE, threads=1)
    [dice] = found.generators
    assert (Path(dice.file).name, dice.line, dice.function) == ("dice.c", 5, "roll")
    assert dice.verdict == "fail"
    assert "low-bits" in [finding.kind for finding in dice.findings]
    assert [place.line for place in found.unread] == [8]
    assert json.loads(found.render("sarif"))["version"] == "2.1.0"


def test_a_missing_path_is_an_error(tmp_path: Path) -> None:
    with pytest.raises((OSError, ValueError), match="absent"):
        lcgscope.scan(tmp_path / "absent")
