"""Installed fonts for the letters that matplotlib's own font lacks."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from matplotlib import font_manager

DEFAULT = "DejaVu Sans"


def families_for(texts: Iterable[str]) -> list[str]:
    """The default font, and then those that it must fall back on."""
    return [DEFAULT, *_covering(_lacking(texts))[0]]


def font_notice(texts: Iterable[str]) -> str | None:
    """What to install, if some letters are in no font."""
    if not (lost := _covering(_lacking(texts))[1]):
        return None
    return (
        f"no installed font has letters such as {''.join(sorted(lost)[:5])}, so they are boxes in"
        " graph.png. Install the Noto fonts (on Debian,"
        " fonts-noto-cjk and fonts-noto-core), or use graph.svg"
    )


def _lacking(texts: Iterable[str]) -> frozenset[str]:
    font = font_manager.get_font(font_manager.findfont(DEFAULT))
    return frozenset(
        c for c in set("".join(texts)) if c.isprintable() and not font.get_char_index(ord(c))
    )


@cache
def _covering(letters: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """Families that have these letters, and the letters that none has."""
    families = []
    # The disk is asked, as matplotlib's list misses fonts that were installed after it.
    paths = font_manager.findSystemFonts() if letters else []
    for path in sorted(paths, key=lambda p: ("Regular" not in p, "Sans" not in p, p)):
        with suppress(OSError, RuntimeError):  # such as a bitmap font
            font = font_manager.get_font(path) if letters else None
            if font and (covered := {c for c in letters if font.get_char_index(ord(c))}):
                font_manager.fontManager.addfont(path)
                families.append(font.family_name)
                letters -= covered
    return families, letters
