"""A matplotlib figure in which users' text stays text, and whose files are the same each time."""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from losam.report.fonts import families_for

UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextmanager
def drawing(width: float, height: float, texts: Iterable[str]) -> Iterator[Figure]:
    """A figure of this size in inches, with fonts for these texts. Save it inside the block."""
    settings = {
        "font.size": 8,
        "font.family": [*families_for(texts), "sans-serif"],
        "text.parse_math": False,  # a name with dollar signs stays text
        "text.usetex": False,
        "svg.fonttype": "none",  # the viewer's fonts cover every script
        "svg.hashsalt": "losam",
        "pdf.fonttype": 42,  # journals refuse Type 3
    }
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        # `font_notice` says the same once, and what to do about it.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Figure(figsize=(width, height))


def saved(figure: Figure, ending: str) -> bytes:
    """The figure as svg, png or pdf."""
    out = io.BytesIO()
    dpi = min(160, 6000 / max(figure.get_size_inches()))
    figure.savefig(out, format=ending, dpi=dpi, metadata=UNDATED.get(ending, {}))
    return out.getvalue()
