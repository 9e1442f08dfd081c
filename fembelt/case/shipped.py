"""The example cases that come with the package."""

from pathlib import Path

from fembelt.errors import InputError
from fembelt.reading.fields import choose

__all__ = ["example_names", "example_path", "example_summary"]


def example_names() -> list[str]:
    return sorted(path.stem for path in _folder().glob("*.yaml"))


def example_path(name: str) -> Path:
    """The file of a shipped case, such as `thesis-case0`. It may be read-only."""
    try:
        return _folder() / f"{choose(name.removesuffix('.yaml'), tuple(example_names()))}.yaml"
    except InputError as error:
        raise InputError(f"No such shipped case: {error}") from None


def example_summary(name: str) -> str:
    """The comment that heads the file."""
    return example_path(name).read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")


def _folder() -> Path:
    here = Path(__file__).parent
    in_wheel = here / "examples"
    return in_wheel if in_wheel.is_dir() else here.parents[1] / "cases"
