"""A table's text as LaTeX and as Markdown. Users' names stay text in both.

A name may hold any character, so each is escaped, and Greek letters are set so that plain pdfLaTeX
can compile them. Only a `Figure`, a cell that we made from a number, is set as mathematics.
"""

import re
import unicodedata
from dataclasses import dataclass, replace


class Figure(str):
    """A cell that we made from numbers, whose minus signs and stars are mathematics."""


@dataclass(frozen=True)
class Layout:
    """What a table shows."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    is_numeric: list[bool]  # of each column, which then aligns to the right
    note: str = ""
    group: int = 1  # the rows that belong together on a page


_IN_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "[": "{[}",  # or a line's first cell would be an argument of the line break before it
    "*": "{*}",
    "\N{NO-BREAK SPACE}": "~",
    "\N{MINUS SIGN}": "$-$",
    "\N{LESS-THAN OR EQUAL TO}": r"$\le$",
    "\N{GREATER-THAN OR EQUAL TO}": r"$\ge$",
    "\N{INCREMENT}": r"$\Delta$",
}
_ROWS_ON_PAGE = 32
_LONGEST_CELL = 60  # characters; a column of longer text is wrapped
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
# The capitals that look like Latin ones have no command of their own.
_CAPITALS = [chr(0x391 + at) for at in (0, 1, 4, 5, 6, 8, 9, 11, 12, 14, 16, 19, 20, 22)]
_LIKE_LATIN = {
    greek: rf"\mathrm{{{latin}}}" for greek, latin in zip(_CAPITALS, "ABEZHIKMNOPTYX", strict=True)
} | {"\N{GREEK SMALL LETTER OMICRON}": "o", "\N{GREEK SMALL LETTER FINAL SIGMA}": r"\varsigma"}
_ACCENTS = {"\u0300": "grave", "\u0301": "acute", "\u0308": "ddot", "\u0342": "tilde"}
_SCRIPTS = {"<sub>": "_", "<super>": "^"}
_IN_TEXT = "¹²³ªº™"  # raised characters that pdfLaTeX has as text
_IN_FIGURES = {"<= ": r"$\le$", "<": "$<$", "-": "$-$", "inf": r"$\infty$"}


def _in_mathematics(character: str) -> str:
    """Plain pdfLaTeX has Greek letters, and raised or lowered figures, only in mathematics."""
    kind = unicodedata.decomposition(character).partition(" ")[0]
    if kind in _SCRIPTS and character not in _IN_TEXT:
        figure = unicodedata.normalize("NFKC", character).replace("\N{MINUS SIGN}", "-")
        return f"${_SCRIPTS[kind]}{{{figure}}}$"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter not in _GREEK and letter not in _LIKE_LATIN:
        return character
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    shown = _LIKE_LATIN.get(letter) or f"\\{name.capitalize() if letter.isupper() else name}"
    for mark in filter(None, map(_ACCENTS.get, marks)):
        shown = f"\\{mark}{{{shown}}}"
    return f"${shown}$"


def _latex(text: str) -> str:
    if isinstance(text, Figure):
        shown = re.sub("<= |<|-|inf", lambda found: _IN_FIGURES[found[0]], text)
        return re.sub(r"\*+", lambda stars: f"$^{{{stars[0]}}}$", shown)
    escaped = (_IN_LATEX.get(c) or _in_mathematics(c) for c in unicodedata.normalize("NFC", text))
    return re.sub("([-',])(?=\\1)", r"\1{}", "".join(escaped))  # no ligatures


def _line(cells: list[str]) -> str:
    return " & ".join(map(_latex, cells)) + r" \\"


def _float(layout: Layout, label: str | None) -> list[str]:
    widths = [max(map(len, cells)) for cells in zip(layout.headings, *layout.rows, strict=True)]
    columns = [
        "r" if is_numeric else "l" if width <= _LONGEST_CELL else r"p{0.7\linewidth}"
        for is_numeric, width in zip(layout.is_numeric, widths, strict=True)
    ]
    lines = [r"\begin{table}[htbp]", r"\centering"]
    if layout.title or label:
        lines.append(rf"\caption{{{_latex(layout.title)}}}")
    if label:
        lines.append(rf"\label{{{label}}}")
    lines.append(r"\smallskip")
    if len(columns) > 6:
        size = {7: r"\footnotesize", 8: r"\scriptsize", 9: r"\scriptsize"}.get(
            len(columns), r"\tiny"
        )
        lines.append(rf"{size}\setlength{{\tabcolsep}}{{2pt}}")
    lines += [
        rf"\begin{{tabular}}{{{''.join(columns)}}}",
        r"\toprule",
        _line(layout.headings),
        r"\midrule",
    ]
    lines += [*map(_line, layout.rows), r"\bottomrule", r"\end{tabular}"]
    if layout.note:
        note = _latex(layout.note)
        lines += [r"\par\smallskip", rf"\parbox{{\linewidth}}{{\footnotesize {note}}}"]
    return [*lines, r"\end{table}"]


def to_latex(layout: Layout, label: str | None) -> str:
    """A float cannot run past its page, so a long table becomes several under one number."""
    size, lines = _ROWS_ON_PAGE // layout.group * layout.group, []
    for start in range(0, len(layout.rows) or 1, size):
        is_last = start + size >= len(layout.rows)
        part = replace(layout, rows=layout.rows[start : start + size])
        if start and (layout.title or label):
            lines.append(r"\addtocounter{table}{-1}")
            part = replace(part, title=f"{layout.title} (continued)")
        lines += _float(part if is_last else replace(part, note=""), None if start else label)
    return "\n".join([*lines, ""])


def _markdown(text: str) -> str:
    if isinstance(text, Figure):
        return text.replace("*", r"\*").replace("<", "&lt;")
    escaped = re.sub(r"[\\`*_\[\]|$~#@^{}]", r"\\\g<0>", text)
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def to_markdown(layout: Layout) -> str:
    rules = ["---:" if is_numeric else "---" for is_numeric in layout.is_numeric]
    headings, *rows = ([_markdown(cell) for cell in row] for row in (layout.headings, *layout.rows))
    table = "\n".join(f"| {' | '.join(row)} |" for row in (headings, rules, *rows))
    title = f"**{_markdown(layout.title)}**" if layout.title else ""
    return "\n\n".join(filter(None, (title, table, _markdown(layout.note)))) + "\n"
