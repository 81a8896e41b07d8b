"""Code to paste."""

import runpy
from pathlib import Path

import pytest

import lcgscope


def test_a_saved_walk_visits_every_value_and_steps_back(tmp_path: Path) -> None:
    path = tmp_path / "walk.py"
    lcgscope.code(language="python", permute=1001).save(path)
    walk = runpy.run_path(str(path))["Lcg"](seed=3)
    values = [walk.next() for _ in range(1001)]
    assert sorted(values) == list(range(1001))
    assert [walk.previous() for _ in range(1000)] == values[-2::-1]


def test_a_failing_generator_is_written_with_a_warning() -> None:
    with pytest.warns(lcgscope.Note, match="FAIL"):
        code = lcgscope.code("randu", language="rust")
    assert str(code) + "\n" == code.text
    assert "65539" in code.text


def test_a_refusal_names_the_keyword() -> None:
    with pytest.raises(ValueError, match=r"permute: N must be from 1 to 2\^64"):
        lcgscope.code(language="c", permute=0)


def test_a_search_warns_of_a_failing_best() -> None:
    with pytest.warns(lcgscope.Note, match=r"`lcgscope.code\(\)` with the keyword `permute`"):
        lcgscope.search(1_000_001, "lcg")
