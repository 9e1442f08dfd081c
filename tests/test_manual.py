"""The README and docs/ as one manual."""

import re
from pathlib import Path

import pytest

import fembelt
from fembelt.case import parse_case

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def links(page):
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)) if "://" not in link]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    file, _, anchor = link.partition("#")
    target = page.parent / file if file else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_lead_to_a_file_and_its_heading(page):
    assert [link for link in links(page) if not resolves(page, link)] == []


def test_the_readme_lists_every_page():
    listed = {ROOT / link.partition("#")[0] for link in links(PAGES[0])}
    assert set(PAGES[1:]) <= listed


def drives(page):
    """Its blocks of YAML that are whole cases."""
    blocks = re.findall(r"^```yaml\n(.*?)^```", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)
    return [
        block for block in blocks if all(re.search(rf"^{key}:", block, re.MULTILINE) for key in ("belt", "pulleys"))
    ]


@pytest.mark.parametrize("page", [page for page in PAGES if drives(page)], ids=lambda page: page.name)
def test_its_drives_pass_their_checks(page):
    for text in drives(page):
        checks = fembelt.solve(parse_case(text)).summary["checks"]
        assert [check["message"] for check in checks if not check["ok"]] == [], text
