"""What the site needs beyond docs/, whose Markdown is written to be read on GitHub.

A link that leaves docs/ leads to a page under repository/ that shows its target. Each name that python.md lists
becomes its whole docstring.
"""

import json
import posixpath
import re
from importlib import import_module
from pathlib import Path

import griffe
from mkdocs.structure.files import File
from pygments.formatters import HtmlFormatter

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"

_CODE_OR_LINK = re.compile(r"^```.*?^```|`[^`\n]*`|(?<=\]\()(?P<path>[^)\s:#]+)(?=[)#])", re.DOTALL | re.MULTILINE)
_LISTED_NAME = re.compile(r"^- `(fembelt[\w.]*)`: (.*)$", re.MULTILINE)
_OPTIONS = {"fembelt.Case": {"members": ["with_changes", "axial_stiffness", "mass_per_length"]}}  # and keys.md
_LANGUAGES = {".py": "python", ".yaml": "yaml", ".toml": "toml"}


class ArgumentsApart(griffe.Extension):
    """A docstring's lines of `argument: meaning` become a list."""

    def on_function_instance(self, *, func, **_):
        if func.docstring and func.parameters:
            names = "|".join(parameter.name for parameter in func.parameters)
            func.docstring.value = re.sub(rf"^({names}): ", r"\n- `\1`: ", func.docstring.value, flags=re.MULTILINE)


def on_files(files, config):
    def add(address, **content):
        files.append(File.generated(config, address, **content))

    colours = HtmlFormatter().get_style_defs(".highlight")
    add("manual.css", content=_text(ROOT / ".ci" / "manual.css") + colours)
    wanted = {target for page in DOCS.glob("*.md") for target in _outside(page, _text(page))}
    shown = set()
    while wanted - shown:
        source = min(wanted - shown)
        shown.add(source)
        markdown = _shown(source)
        wanted |= _outside(source, markdown)
        markdown = _relinked(source, markdown)
        if source.is_file() and source.suffix != ".md":
            add(_address(source).removesuffix(".md"), abs_src_path=str(source))
            markdown += f"\n\n[Download {source.name}]({source.name}), or find it in the repository.\n"
        add(_address(source), content=markdown)
    return files


def on_page_markdown(markdown, page, **_):
    if page.file.generated_by:
        return markdown
    if page.file.src_uri == "python.md":
        markdown = _LISTED_NAME.sub(_directive, markdown)
    return _relinked(DOCS / page.file.src_uri, markdown)


def _directive(listed):
    """By the place where it is defined, as a name that is imported on use cannot be found in the source."""
    public, (module, _, name) = listed[1], listed[1].rpartition(".")
    named = getattr(import_module(module), name)
    options = {"heading": public, "toc_label": public} | _OPTIONS.get(public, {})
    words = "" if named.__doc__ else listed[2]
    return f"::: {named.__module__}.{named.__name__}\n    options: {json.dumps(options)}\n\n{words}\n"


def _text(path):
    return path.read_text(encoding="utf-8")


def _target(source, link):
    """None if there is no such file: MkDocs then reports the link."""
    target = ((source if source.is_dir() else source.parent) / link).resolve()
    return target if target.exists() and ROOT in target.parents else None


def _outside(source, markdown):
    targets = (_target(source, found["path"]) for found in _CODE_OR_LINK.finditer(markdown) if found["path"])
    return {target for target in targets if target and DOCS not in target.parents}


def _address(path):
    if DOCS in path.parents:
        return path.relative_to(DOCS).as_posix()
    name = "/".join(part.lstrip(".") for part in path.relative_to(ROOT).parts)
    return f"repository/{name}/index.md" if path.is_dir() else f"repository/{name.replace('README.md', 'readme')}.md"


def _relinked(source, markdown):
    def relink(found):
        target = found["path"] and _target(source, found["path"])
        return posixpath.relpath(_address(target), posixpath.dirname(_address(source)) or ".") if target else found[0]

    return _CODE_OR_LINK.sub(relink, markdown)


def _shown(path):
    """A folder, a notebook or any other text, as Markdown."""
    title = f"# {path.relative_to(ROOT).as_posix()}\n\n"
    if path.is_dir():
        names = sorted(each.name for each in path.iterdir() if each.is_file() and not each.name.startswith("."))
        return title + "".join(f"- [{name}]({name})\n" for name in names)
    if path.suffix == ".md":
        return _text(path)
    if path.suffix == ".ipynb":
        cells = ((cell["cell_type"], "".join(cell["source"])) for cell in json.loads(_text(path))["cells"])
        return "\n\n".join(text if kind == "markdown" else f"```python\n{text}\n```" for kind, text in cells)
    return f"{title}````{_LANGUAGES.get(path.suffix, 'text')}\n{_text(path)}\n````"
