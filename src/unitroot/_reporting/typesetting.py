"""A table's text as LaTeX and as Markdown. Users' names stay text in both."""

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
_PLAIN_HEADINGS = {"pvalue": "p-value", "critical_value": "critical value", "nobs": "n"}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_IN_FIGURES = {"<= ": r"$\le$", "<": "$<$", "-": "$-$", "inf": r"$\infty$"}


def _greek(letter: str) -> str:
    """Plain pdfLaTeX has these letters only in mathematics."""
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return f"$\\{name.capitalize() if letter.isupper() else name}$"


_LATEX_TABLE = str.maketrans(_IN_LATEX | {letter: _greek(letter) for letter in _GREEK})


def _latex(text: str) -> str:
    if isinstance(text, Figure):
        shown = re.sub("<= |<|-|inf", lambda found: _IN_FIGURES[found[0]], text)
        return re.sub(r"\*+", lambda stars: f"$^{{{stars[0]}}}$", shown)
    return re.sub("([-',])(?=\\1)", r"\1{}", text.translate(_LATEX_TABLE))  # no ligatures


def _line(cells: list[str]) -> str:
    return " & ".join(map(_latex, cells)) + r" \\"


def _float(layout: Layout, label: str | None) -> list[str]:
    columns = "".join("r" if is_numeric else "l" for is_numeric in layout.is_numeric)
    lines = [r"\begin{table}[htbp]", r"\centering"]
    if layout.title or label:
        lines.append(rf"\caption{{{_latex(layout.title)}}}")
    if label:
        lines.append(rf"\label{{{label}}}")
    lines.append(r"\smallskip")
    if len(columns) > 6:
        size = r"\scriptsize" if len(columns) > 7 else r"\footnotesize"
        lines.append(rf"{size}\setlength{{\tabcolsep}}{{3pt}}")
    headings = [_PLAIN_HEADINGS.get(heading, heading) for heading in layout.headings]
    lines += [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", _line(headings), r"\midrule"]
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
    escaped = re.sub(r"[\\`*_\[\]|$~#]", r"\\\g<0>", text)
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def to_markdown(layout: Layout) -> str:
    rules = ["---:" if is_numeric else "---" for is_numeric in layout.is_numeric]
    headings, *rows = ([_markdown(cell) for cell in row] for row in (layout.headings, *layout.rows))
    table = "\n".join(f"| {' | '.join(row)} |" for row in (headings, rules, *rows))
    title = f"**{_markdown(layout.title)}**" if layout.title else ""
    return "\n\n".join(filter(None, (title, table, _markdown(layout.note)))) + "\n"
