"""Every example in the docs runs, every link leads somewhere, and the generated reference is current."""

import re
import runpy

import pytest

from codo.render.frame import Framing, frame_of
from codo.render.raster import rasterize
from codo.support.work import Work
from tests.helpers import ROOT, codo, session_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, block in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S), 1
        )
    ]


@pytest.mark.parametrize("text", blocks("codo"))
def test_a_codo_example_runs_and_draws_without_warnings(text):
    said = []
    with Work(on_diagnostic=said.append):
        if picture := session_of(text).picture:
            pixels = rasterize(picture.shape, frame_of(picture, Framing(200)))
            assert pixels.min() < pixels.max()
    assert [each.message for each in said if each.severity != "note"] == []


def test_the_command_line_examples_run_in_order(tmp_path):
    text = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    commands = re.findall(r"^codo ([^#\n]*)", "".join(re.findall(r"^```sh\n(.*?)^```", text, re.M | re.S)), re.M)
    assert len(commands) > 5
    for command in commands:
        done = codo(*command.split(), cwd=tmp_path)
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
    for link in re.findall(r'(?:\]\(|(?:src|href)=")(?!https?:)([^)"]+)', text):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], link


def test_the_reference_is_up_to_date():
    script = runpy.run_path(str(ROOT / "scripts" / "reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run make reference"


def test_the_images_stay_under_five_megabytes():
    assert sum(path.stat().st_size for path in (ROOT / "docs" / "images").rglob("*.*")) < 5_000_000
