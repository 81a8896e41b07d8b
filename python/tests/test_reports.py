"""Reports, in files and in notebooks."""

from html.parser import HTMLParser
from pathlib import Path

import pytest

import lcgscope


def tags(html: str | None) -> list[tuple[str, dict[str, str | None]]]:
    found = []

    class Parser(HTMLParser):
        def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
            found.append((tag, dict(attrs)))

    Parser().feed(html or "")
    return found


def test_a_notebook_gets_one_frame_with_the_pictures_and_no_style() -> None:
    for result in (lcgscope.analyze("randu"), lcgscope.plot("randu")):
        [(tag, frame)] = tags(result._repr_html_())
        assert tag == "iframe"
        assert {"svg", "canvas"} <= {tag for tag, _ in tags(frame["srcdoc"])}


@pytest.mark.filterwarnings("ignore::lcgscope.Note")
def test_users_text_stays_text() -> None:
    code = 'x = (5*x + 3) % 16 /* "></iframe></body><marquee>&lt; */'
    analysis = lcgscope.analyze(code)
    [(_, frame)] = tags(analysis._repr_html_())
    page = frame["srcdoc"] or ""
    assert "&lt;marquee&gt;&amp;lt;" in page
    assert not {"marquee", "iframe"} & {tag for tag, _ in tags(page)}


def test_print_shows_the_report_and_a_part_its_repr() -> None:
    analysis = lcgscope.analyze("randu")
    assert "15 planes" in str(analysis)
    assert analysis.period is not None
    assert str(analysis.period) == "Period(length=536870912, tail=0, is_maximal=True)"
    assert analysis.period._repr_html_() is None


def test_save_goes_by_the_extension_and_a_refusal_keeps_the_file(tmp_path: Path) -> None:
    picture = tmp_path / "pairs.png"
    lcgscope.plot("randu", "pairs").save(picture)
    with pytest.raises(ValueError, match="png"):
        lcgscope.period("randu").save(picture)
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_a_picture_can_go_without_its_caption() -> None:
    assert "An arrow" in lcgscope.plot("lcg(a=6, c=2, m=20)", "cycles").render("svg")
    bare = lcgscope.plot("lcg(a=6, c=2, m=20)", "cycles", captions=False).render("svg")
    assert "An arrow" not in bare
    assert ">19</text>" in bare
