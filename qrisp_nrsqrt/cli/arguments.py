"""Parsing the numbers and choices that the user types, in the same way for every command."""

import re
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from math import inf

from qrisp_nrsqrt.frontend.constant_checks import neighbours_text
from qrisp_nrsqrt.frontend.suggestions import Suggestions

#: The most digits that a number on the command line may have once its exponent is expanded.
#: Converting 1e999999999 to a fraction would compute all of its digits, so the limit is checked
#: first.
MAX_DIGITS = 4000
#: A suggested replacement for a number depends on the exponent of the call's variables. On the
#: command line there are no variables yet, so this exponent is assumed.
_SUGGESTION_EXPONENT = -8
_GROUPED_DIGITS = re.compile(r"[+-]?\d{1,3}(,\d{3})+(\.\d*)?")


def protect_negative_numbers(argv: Sequence[str]) -> list[str]:
    """Put a space before each negative number, as argparse mistakes ``-1e3`` for a flag."""
    return [f" {text}" if re.match(r"-([\d.]|inf$|nan$)", text, re.I) else text for text in argv]


def normalize_choice(text: str) -> str:
    """Read ``NEAREST`` as ``nearest``, ``low-t`` as ``low_t`` and ``q_sqrt`` as ``sqrt``."""
    return text.strip().lower().replace("-", "_").removeprefix("q_")


def split_at_commas(texts: Sequence[str], *, is_list: bool) -> list[str]:
    """Return the text of each number in the arguments.

    If ``is_list`` is true, commas may separate numbers, as in ``8,16``. A comma that could be part
    of a number, as in ``1,234``, is refused.
    """
    found = []
    for text in map(str.strip, texts):
        parts = [part.strip() for part in text.split(",") if part.strip()] or [text]
        if len(parts) > 1 and (not is_list or _GROUPED_DIGITS.fullmatch(text)):
            raise ValueError(
                f"The comma in {text} is ambiguous: it could be a thousands separator, a decimal "
                "comma or a separator between numbers. "
                "Write a number as 1234, 1_234 or 1.25, and separate numbers with spaces."
            )
        found += parts
    return found


def parse_number(text: str) -> Fraction:
    """Parse a number such as 6.25, +9, 1_024, 1e3, 0x10, 0b101 or 1/4, exactly."""
    numerator, slash, denominator = text.partition("/")
    value, divisor = _parse_literal(numerator), _parse_literal(denominator) if slash else 1
    if value is None or not divisor:
        raise ValueError(f"{text!r} is not a number. Pass one such as 1234, 6.25, 1/4 or 0x10.")
    return value / divisor


def parse_dyadic_number(text: str) -> Fraction:
    """Parse a number that qubits can hold exactly, which needs a power of two as its denominator.

    The error for any other number suggests replacements in a form that can be typed as arguments.
    """
    value = parse_number(text)
    if value.denominator.bit_count() == 1:
        return value
    suggestions = Suggestions(value, _SUGGESTION_EXPONENT)
    preferred, step = suggestions.preferred(), Fraction(2) ** _SUGGESTION_EXPONENT
    raise ValueError(
        f"{text} has no short binary form. Pass {_as_argument(preferred)}, which is off by "
        f"{suggestions.error_text(preferred)}. Any fraction whose denominator is a power of two is "
        f"used without rounding, but more bits cost more gates. The nearest multiples of {step} "
        f"are {neighbours_text(value, step)}."
    )


def parse_integer(text: str, complaint: str, *, lowest: float = -inf, highest: float = inf) -> int:
    """Parse a whole number in the given range.

    For any other text, raise a ``ValueError`` with the message "<text> is <complaint>".
    """
    (item,) = split_at_commas([text], is_list=False)
    try:
        value = parse_number(item)
    except ValueError:
        value = None
    if value is None or value.denominator != 1 or not lowest <= value <= highest:
        raise ValueError(f"{item!r} is {complaint}")
    return int(value)


def parse_width(text: str) -> int:
    return parse_integer(text, "not a width. Pass a whole number of at least 1.", lowest=1)


def _parse_literal(text: str) -> Fraction | None:
    """Parse a number that has no slash. Return ``None`` if the text is not a finite number."""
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


def _as_argument(value: Fraction) -> str:
    """Write a value so that ``parse_number`` reads it. Hexadecimal has no limit on its digits."""
    parts = [value.numerator] if value.denominator == 1 else [value.numerator, value.denominator]
    return "/".join(str(part) if abs(part) < 10**MAX_DIGITS else hex(part) for part in parts)
