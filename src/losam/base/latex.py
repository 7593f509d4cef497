"""A table of text as LaTeX for the booktabs package. Whatever a cell holds stays text."""

import re
from collections.abc import Sequence
from typing import Any

ESCAPES = str.maketrans(
    {c: f"\\{c}" for c in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "\n": " "}
    | {"±": r"$\pm$", "²": r"\textsuperscript{2}", "³": r"\textsuperscript{3}"}
    | {"−": "$-$", "✓": r"$\surd$", "×": r"$\times$", "*": "{*}"}
)
NUMBER = re.compile(r"([-+−]?)(\d+)(\.\d+)?")
NUMERIC_CELL = re.compile(r"[-+−]?\d[-+−\d.,±\[\] ✓]*")
MAX_FLOATING_ROWS = 45  # a longer table is a longtable, which breaks across pages
MAX_CELL_CHARACTERS = 60  # a column with longer text is wrapped
MAX_LINE_CHARACTERS = 60  # a wider table is set smaller
SHRINK_TO_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"


class Best(str):
    """A cell that holds the best value of its column, and is shown in bold."""


def latex_table(caption: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """Return a captioned table, with each column's numbers aligned on their decimal points."""
    columns = [[row[k] for row in rows] for k in range(len(header))]
    widths = [max(len(str(cell)) for cell in ["", *column]) for column in columns]
    wrapped = sum(width > MAX_CELL_CHARACTERS for width in widths)
    layout = "".join(
        rf"p{{{0.55 / wrapped:.2f}\linewidth}}" if width > MAX_CELL_CHARACTERS else "l"
        for width in widths
    )
    head = [r"\toprule", _line(map(_text, header)), r"\midrule"]
    body = [*map(_line, zip(*map(_aligned, columns), strict=True)), r"\bottomrule"]
    is_wide = sum(map(max, widths, map(len, header))) > MAX_LINE_CHARACTERS
    size = r"\scriptsize\setlength{\tabcolsep}{2pt}" if is_wide else r"\small"
    title = rf"\caption{{{_text(caption)}}}"
    if len(rows) > MAX_FLOATING_ROWS or wrapped:
        opening = [
            "% Needs booktabs and longtable.",
            f"{{{size}",
            rf"\begin{{longtable}}{{{layout}}}",
        ]
        lines = [*opening, rf"{title} \\", *head, r"\endfirsthead", *head, r"\endhead", *body]
        return "\n".join([*lines, r"\end{longtable}}", ""])
    tabular = [rf"\begin{{tabular}}{{{layout}}}", *head, *body, r"\end{tabular}%"]
    if is_wide:
        tabular = [SHRINK_TO_FIT + "{%", *tabular, "}"]
    needs = f"% Needs booktabs{' and graphicx' if is_wide else ''}."
    opening = [needs, r"\begin{table}[tb]", title, r"\smallskip\centering\small"]
    return "\n".join([*opening, *tabular, r"\end{table}", ""])


def _line(cells: Any) -> str:
    return " & ".join(cells) + r" \\"


def _text(cell: Any) -> str:
    return str(cell).translate(ESCAPES).replace(r"A\_top", r"$A_{\mathrm{top}}$")


def _aligned(column: Sequence[Any]) -> list[str]:
    """Return a column's cells. The k-th number of each is padded to the longest k-th number."""
    digits: dict[int, int] = {}
    for cell in filter(NUMERIC_CELL.fullmatch, map(str, column)):
        for k, number in enumerate(NUMBER.finditer(cell)):
            digits[k] = max(digits.get(k, 0), len(number[2]))

    def padded(cell: str) -> str:
        pieces, end = [], 0
        for k, number in enumerate(NUMBER.finditer(cell)):
            missing = "0" * (digits[k] - len(number[2]))
            sign = {"": "", "+": "$+$"}.get(number[1], "$-$")
            pieces += [_text(cell[end : number.start()]), rf"\phantom{{{missing}}}" * bool(missing)]
            pieces += [sign, number[2], number[3] or ""]
            end = number.end()
        return "".join([*pieces, _text(cell[end:])])

    cells = [padded(str(c)) if NUMERIC_CELL.fullmatch(str(c)) else _text(c) for c in column]
    # This bold series has digits as wide as the plain one's, so they stay aligned.
    return [
        rf"{{\fontseries{{b}}\selectfont {text}}}" if isinstance(cell, Best) else text
        for cell, text in zip(column, cells, strict=True)
    ]
