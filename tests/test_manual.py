"""The README and docs/ as one manual."""

import ast
import re
from pathlib import Path

import pytest
from reference_pages import keys_page, python_page

import fembelt
from fembelt.case import parse_case
from fembelt.case.belt import standard, toothed
from fembelt.case.shipped import example_names, example_path

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
GENERATED = {"keys.md": keys_page, "python.md": python_page}
MOST_WORDS = 31_000
EVERYDAY = """
    across against air along at before begin buy cooling diameter ends first for force friction is it its largest length
    method nearest new on one pulley run solved teeth temperature that this time tooth turn within work
"""


def text(path):
    return path.read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"^```.*?^```", "", text(page), flags=re.DOTALL | re.MULTILINE)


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


def test_the_readme_leads_to_the_index_and_that_to_every_page():
    assert "docs/index.md" in links(PAGES[0])
    listed = {DOCS / link.partition("#")[0] for link in links(DOCS / "index.md")}
    assert set(PAGES[1:]) - listed == {DOCS / "index.md"}


def test_the_written_pages_keep_to_their_budget():
    words = {page.name: len(text(page).split()) for page in PAGES if page.name not in GENERATED}
    assert sum(words.values()) <= MOST_WORDS, words


@pytest.mark.parametrize("name", GENERATED)
def test_the_generated_pages_are_current(name):
    assert text(DOCS / name) == GENERATED[name](), "Run `make docs-refresh`."


def test_the_python_page_has_the_names_that_the_manual_imports():
    imports = re.findall(r"^(?:>>> )?from (fembelt[\w.]*) import (.+)", "\n".join(map(text, PAGES)), re.MULTILINE)
    names = {f"{module}.{name.strip()}" for module, names in imports for name in names.split(",")}
    listed = text(DOCS / "python.md").replace("`fembelt.load_case`", "`fembelt.load_case` `fembelt.case.load_case`")
    assert [name for name in names if not re.search(rf"`{name}[`.]", listed)] == []


def test_the_gallery_has_every_shipped_case():
    gallery = text(DOCS / "gallery.md")
    assert sorted(re.findall(r"`fembelt run cases/(.+)\.yaml`", gallery)) == sorted(example_names())
    assert sorted(re.findall(r"images/gallery/(.+)\.png", gallery)) == sorted(example_names())


def test_every_image_is_shown():
    shown = {(page.parent / link).resolve() for page in PAGES for link in links(page)}
    assert [image.name for image in (DOCS / "images").rglob("*.png") if image.resolve() not in shown] == []


def labels_in(source):
    """The fixed words of each label that it yields beside a figure."""
    for node in ast.walk(ast.parse(text(source))):
        if isinstance(node, ast.Yield) and isinstance(node.value, ast.Tuple):
            label = node.value.elts[0]
            parts = label.values if isinstance(label, ast.JoinedStr) else [label]
            yield from (part.value for part in parts if isinstance(part, ast.Constant))


def stems(phrases):
    return {word.removesuffix("'s").removesuffix("s") for word in re.findall(r"[a-z_']+", " ".join(phrases).lower())}


def test_the_glossary_has_the_words_of_the_labels_the_layers_and_the_checks():
    """Those of `check` and `run`. It cannot see the words inside their sentences."""
    sources = [*(ROOT / "fembelt/results/verdict").glob("*_lines.py"), ROOT / "fembelt/views/understood.py"]
    printed = [label for source in sources for label in labels_in(source)]
    for case in (fembelt.load_case(example_path(name)) for name in example_names()):
        printed += [check["name"].partition(",")[0] for check in fembelt.estimate(case)["checks"]]
    printed += [*standard.MATERIAL_NAMES, *toothed.MATERIAL_NAMES]
    explained = re.findall(r"\*\*(.+?)\*\*", text(DOCS / "glossary.md"))
    assert stems(printed) - stems([*explained, EVERYDAY]) == set()


def drives(page):
    """Its blocks of YAML that are whole cases."""
    blocks = re.findall(r"^```yaml\n(.*?)^```", text(page), flags=re.DOTALL | re.MULTILINE)
    return [
        block for block in blocks if all(re.search(rf"^{key}:", block, re.MULTILINE) for key in ("belt", "pulleys"))
    ]


@pytest.mark.parametrize("page", [page for page in PAGES if drives(page)], ids=lambda page: page.name)
def test_its_drives_pass_their_checks(page):
    for drive in drives(page):
        checks = fembelt.solve(parse_case(drive)).summary["checks"]
        assert [check["message"] for check in checks if not check["ok"]] == [], drive
