"""Numbers as people type them: with a unit, a currency, or a sign that they are at a limit."""

import re
from functools import lru_cache
from typing import NamedTuple

from losam.tables.parsing.cells import LIMIT, Cell, is_number

_CODES = "USD|EUR|GBP|JPY|CNY|CHF|CAD|AUD|NZD|INR|BRL|MXN|SEK|NOK|DKK|PLN|ZAR|KRW|RUB|Rs"
CURRENCY = re.compile(rf"[A-Z]{{0,2}}[$€£¥₹₩₽₺₪]|{_CODES}")
MULTIPLIER = re.compile(r"(?i)(?:^|\W)(?:k|mn|bn?|(?-i:M)|thousands?|[mb]illions?)$")
_QUANTITY = re.compile(
    rf"(?P<limit>{LIMIT})?\s*(?P<sign>[-−+(]?)\s*(?P<currency>{CURRENCY.pattern})?\s*"
    r"(?P<digits>[-−+(]?[.,]?\d(?:[\d.,'’\s]*\d)?\.?(?:[eE][-+]?\d+)?\)?)\s*"
    r"(?P<unit>(?:[^\W\d_]|[°º℃℉%‰$€£¥₹₩₽₺₪/])(?:[^\W\d_]|[°%/·.^ ]|[23](?!\d)){0,15})?"
    r"(?P<end>[-)]?)"
)


class Quantity(NamedTuple):
    """A cell in its parts. One that is no quantity is its own `number`."""

    number: Cell
    unit: str = ""
    at_limit: bool = False


@lru_cache(maxsize=1 << 16)
def quantity(cell: Cell) -> Quantity:
    """`<26.1 kg` is ("26.1", "kg", True)."""
    if not isinstance(cell, str) or not (parts := _QUANTITY.fullmatch(cell.strip())):
        return Quantity(cell)
    number = parts["sign"] + parts["digits"] + parts["end"]
    if not is_number(number):
        return Quantity(cell)
    unit = " ".join(filter(None, [parts["currency"], parts["unit"]]))
    return Quantity(number, unit, bool(parts["limit"]))


def unit_key(unit: str) -> str:
    """The same for spellings of one unit: kg and KG, day and days, but not mW and MW."""
    unit = unit.replace("º", "°").replace("℃", "°C").replace("℉", "°F").replace("μ", "µ")
    unit = unit.replace(" ", "").rstrip(".")
    unit = unit.removesuffix("s") if len(unit) > 2 and "/" not in unit else unit
    return unit if unit[:1] in ("m", "M") and len(unit) <= 3 else unit.casefold()
