"""From a file's bytes to text, whichever editor saved it."""

import codecs
import re
from pathlib import Path

from fembelt.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# GBK wins a tie with Big5: its text often passes for Big5, and Big5 text seldom passes for GBK.
_CODE_PAGES = {
    "cp1252": "Windows-1252",
    "gb18030": "GBK",
    "cp950": "Big5",
    "cp932": "Shift JIS",
    "cp1251": "Windows-1251",
}
# The byte ranges of each double-byte code page's punctuation and everyday characters.
_EVERYDAY = {
    "cp950": re.compile(rb"[\xa1-\xc6].", re.DOTALL),
    "gb18030": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98].", re.DOTALL),
}
_RUSSIAN_WORD = re.compile("[\u0410-\u044f][\u0430-\u044f\u0451]{2,}")
_WESTERN = re.compile("[À-ÿŒœŠšŽž°º·²³µ±Ø€£©®«»\xa0\u2013-\u2026]")
_TRADE_SIGNS = "°·\uff1a\uff0c\u3000皮帶带輪轮橡膠胶纖纤維维傳传動动測测試试案例"


def read_text(path: Path, max_bytes: int) -> tuple[str, str | None]:
    """The file's text with plain line ends, and the name of its code page if that had to be guessed."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from error
    return decoded(data, str(path), max_bytes)


def decoded(data: bytes, name: str, max_bytes: int) -> tuple[str, str | None]:
    """As `read_text`, from the bytes of a file of that name."""
    if len(data) > max_bytes:
        raise InputError(f"{name} is too large: the limit is {max_bytes // 1024} kB.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        raise InputError(f"{name} is an office document or an archive. Save it as plain text (YAML or CSV).")
    try:
        text, guess = _decode(data)
    except UnicodeDecodeError as error:
        raise InputError(f"{name} is not a text file, or is cut short. Save it as UTF-8.") from error
    if "\0" in text:
        raise InputError(f"{name} is not a text file. Save it as UTF-8.")
    return plain_lines(text), guess


def plain_lines(text: str) -> str:
    """Line feeds for line ends, and none of the marks that editors, web pages and Markdown leave."""
    text = re.sub(r"\r{1,2}\n|\r", "\n", text).rstrip("\x1a")
    return re.sub("[\ufeff\u200b\u200e\u200f\u2060\xad]|^```[a-z]*$", "", text, flags=re.MULTILINE)


def guess_note(source: str, code_page: str) -> str:
    return f"{source} is not UTF-8 and was read as {code_page}. If names look wrong, save it as UTF-8."


def _decode(data: bytes) -> tuple[str, str | None]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), None
    if b"\0" in data:  # UTF-16 without its mark: Latin letters leave every other byte empty
        return data.decode("utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"), None
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError:
        lines = data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
    # Line by line, since a UTF-8 file may have been given a comment in another editor.
    legacy = {line: None for line in lines if not _is_utf8(line)}
    sample = b"".join(legacy)[:20_000]
    page = max(_CODE_PAGES, key=lambda page: _likelihood(sample, page))
    text = "".join(line.decode(page if line in legacy else "utf-8", "replace") for line in lines)
    return text, _CODE_PAGES[page]


def _is_utf8(line: bytes) -> bool:
    """A pair of Chinese bytes can pass for UTF-8, as a letter between U+0100 and U+07FF, but three seldom do."""
    text = line.decode("utf-8", "replace")
    return "\ufffd" not in text and len(re.findall("[\u0100-\u07ff]", text)) not in (1, 2)


def _likelihood(data: bytes, page: str) -> float:
    """The share of everyday signs among the non-ASCII ones. General detectors need more than a few words."""
    runs = re.findall(r"[^\x00-\x7f]+", data.decode(page, "replace"))
    signs = "".join(runs)
    if page == "cp1252":
        everyday = sum(len(_WESTERN.findall(run)) for run in runs if len(run) <= 2 or not run.strip())
        return everyday / max(len(signs), 1) + 0.005  # wins a tie
    if page == "cp1251":
        return sum(len(run) for run in runs if _RUSSIAN_WORD.fullmatch(run)) / max(len(signs), 1)
    everyday = sum(bool(_EVERYDAY[page].fullmatch(sign.encode(page, "replace"))) for sign in signs)
    return everyday / max(len(signs), 1) + 0.01 * any(sign in signs for sign in _TRADE_SIGNS)
