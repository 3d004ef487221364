"""Keeps labels as text in each format."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Iterable

_LATEX = {
    **{char: "\\" + char for char in "#$%&_{}"},
    **{char: "{" + char + "}" for char in "[]*"},  # or a row break would take them
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
    "\N{EN DASH}": r"\textendash{}",
    "\N{EM DASH}": r"\textemdash{}",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{DAGGER}": r"$^\dagger$",
    "\N{DOUBLE DAGGER}": r"$^\ddagger$",
    "µ": r"$\mu$",
    "ß": r"\ss{}",
    **{char: f"\\{name}{{}}" for char, name in zip("øØłŁ", "oOlL", strict=True)},
    **{"æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}"},
}
_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_MARKS, "`'^~=u.\"rHvc", strict=True))


def code_of(char: str) -> str:
    """A character as Python writes it, such as `\\n` or `\\u4e2d`."""
    return char.encode("unicode_escape").decode()


def visible(text: str, keep: str = "") -> str:
    """Spell out control characters, and bytes of a file's name that are not Unicode."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() or char in keep else code_of(char) for char in text)


def slugs(prefix: str, titles: Iterable[str]) -> list[str]:
    """A name of its own for each title, for a file or a reference."""
    names: list[str] = []
    for title in titles:
        plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
        stem = (prefix + "-".join(re.findall("[a-z0-9]+", plain.lower()[:60]))).rstrip("-")
        choices = [stem, *(f"{stem}-{count}" for count in range(2, len(names) + 2))]
        names.append(next(name for name in choices if name not in names))
    return names


def for_html(text: str) -> str:
    """For HTML and SVG, in elements and in quoted attributes."""
    return html.escape(visible(text))


def for_markdown(text: str) -> str:
    """For a heading or a cell."""
    marked = re.sub(r"[\\`*_\[\]|~$#@]|:(?=\S)|(?<=www)\.", r"\\\g<0>", visible(text))
    return html.escape(marked, quote=False)


def for_csv(text: str) -> str:
    """An apostrophe goes before what a spreadsheet would take for a formula."""
    text = visible(text, keep="\n")
    start = unicodedata.normalize("NFKC", text).lstrip()[:1]
    return "'" + text if start in ("=", "+", "-", "@") or text.startswith("\n") else text


def for_latex(text: str) -> str:
    """ASCII that every engine sets without a package."""
    escaped = "".join(map(_latex_char, unicodedata.normalize("NFC", visible(text))))
    return re.sub(r"([-,])(?=\1)", r"\1{}", escaped)  # no ligatures


def _latex_char(char: str) -> str:
    if char in _LATEX or char.isascii():
        return _LATEX.get(char, char)
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return for_latex(code_of(char))
