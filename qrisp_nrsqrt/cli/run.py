"""The ``run`` command: one number through the circuit, on Qrisp's Boolean simulator."""

from collections.abc import Callable
from decimal import Context, Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

from qrisp import QuantumFloat, boolean_simulation, int_encoder, measure

from qrisp_nrsqrt.circuits.widths import rounded_root_width
from qrisp_nrsqrt.isqrt import q_isqrt
from qrisp_nrsqrt.sqrt import q_sqrt

#: Jasp reads a register into a signed 64-bit integer.
MAX_BITS = 63
_PAST_THE_LIMIT = f"this command simulates at most {MAX_BITS} bits exactly"


def parse_number(text: str) -> Fraction:
    try:
        decimal = Decimal(text)
    except InvalidOperation:
        decimal = Decimal("NaN")
    if not decimal.is_finite():
        raise ValueError(f"{text!r} is not a number. Pass one such as 1234 or 6.25.")
    if decimal < 0:
        raise ValueError(f"{text} is negative and has no real root. Pass a number from 0 up.")
    # Before the conversion, which would spell out a number such as 1e999999999.
    if decimal and abs(decimal.adjusted()) > MAX_BITS:
        raise ValueError(f"The number is too long: {_PAST_THE_LIMIT}.")
    number = Fraction(decimal)
    if number.denominator.bit_count() != 1:
        raise ValueError(f"{text} has no exact binary form. Pass one that has, such as 6.25.")
    return number


def run_report(
    number: Fraction, prec: int | None, rounding: str | None, progress: Callable[[str], None]
) -> str:
    exponent = 1 - number.denominator.bit_length()
    bits = max(number.numerator.bit_length(), 1)
    if bits > MAX_BITS:
        raise ValueError(f"The number has {bits} bits, and {_PAST_THE_LIMIT}.")
    in_place = prec is None and rounding is None
    prec = -exponent if prec is None else prec
    rounding = rounding or "floor"
    root_bits = max(rounded_root_width(bits, exponent + 2 * prec, rounding), abs(prec))
    if not in_place and root_bits > MAX_BITS:
        raise ValueError(f"--prec {prec} needs {root_bits} bits, and {_PAST_THE_LIMIT}.")

    def program() -> tuple[Any, Any]:
        radicand = QuantumFloat(bits, exponent)
        # Raw bits in and out: a QuantumFloat's own encoding passes through a float.
        int_encoder(radicand, number.numerator)
        root = q_isqrt(radicand) if in_place else q_sqrt(radicand, prec, rounding=rounding)
        return measure(root.reg), measure(radicand.reg)

    progress(f"Simulating the root of a {bits}-qubit number")
    root, remainder = map(int, boolean_simulation(program)())
    if in_place:
        return f"root {root}, remainder {_exact_decimal(remainder, exponent)}"
    return f"root {_exact_decimal(root, -prec)}"


def _exact_decimal(mantissa: int, exponent: int) -> str:
    value = mantissa * Fraction(2) ** exponent
    digits = MAX_BITS + abs(exponent)
    return f"{Context(prec=digits).divide(value.numerator, value.denominator):f}"
