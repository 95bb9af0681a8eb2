"""Reading arguments as people type them, alike in every command."""

import re
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from math import inf

#: Checked before the conversion, which would spell out a number such as 1e999999999.
MAX_DIGITS = 4000
_THOUSANDS = re.compile(r"[+-]?\d{1,3}(,\d{3})+(\.\d*)?")


def shielded(argv: Sequence[str]) -> list[str]:
    """With a space before each negative number, as argparse takes ``-1e3`` for an option."""
    return [f" {text}" if re.match(r"-([\d.]|inf$|nan$)", text, re.I) else text for text in argv]


def choice(text: str) -> str:
    """``NEAREST`` as ``nearest``, ``low-t`` as ``low_t`` and ``q_sqrt`` as ``sqrt``."""
    return text.strip().lower().replace("-", "_").removeprefix("q_")


def items(texts: Sequence[str], *, is_list: bool) -> list[str]:
    """The numbers in the arguments. If they are a list, a comma may separate them too."""
    found = []
    for text in map(str.strip, texts):
        parts = [part.strip() for part in text.split(",") if part.strip()] or [text]
        if len(parts) > 1 and (not is_list or _THOUSANDS.fullmatch(text)):
            raise ValueError(
                f"The comma in {text} could group digits, begin a fraction or separate numbers. "
                "Write a number as 1234, 1_234 or 1.25, and put a space between two."
            )
        found += parts
    return found


def number(text: str) -> Fraction:
    """Such as 6.25, +9, 1_024, 1e3, 0x10, 0b101 or 1/4."""
    top, slash, bottom = text.partition("/")
    value, divisor = _plain(top), _plain(bottom) if slash else 1
    if value is None or not divisor:
        raise ValueError(f"{text!r} is not a number. Pass one such as 1234, 6.25, 1/4 or 0x10.")
    return value / divisor


def integer(text: str, complaint: str, *, lowest: float = -inf, highest: float = inf) -> int:
    """A whole number. Anything else gets the ``complaint``."""
    (item,) = items([text], is_list=False)
    try:
        value = number(item)
    except ValueError:
        value = None
    if value is None or value.denominator != 1 or not lowest <= value <= highest:
        raise ValueError(f"{item!r} is {complaint}")
    return int(value)


def width(text: str) -> int:
    return integer(text, "not a width. Pass a whole number from 1 up.", lowest=1)


def _plain(text: str) -> Fraction | None:
    try:
        if re.match(r"\s*[+-]?0[xob]", text, re.I):
            return Fraction(int(text, 0))
        decimal = Decimal(text)
    except (ValueError, InvalidOperation):
        return None
    if not decimal.is_finite():
        return None
    if decimal and abs(decimal.adjusted()) > MAX_DIGITS:
        raise ValueError(f"The number is too long: the limit is {MAX_DIGITS} digits.")
    return Fraction(decimal) if decimal else Fraction()
