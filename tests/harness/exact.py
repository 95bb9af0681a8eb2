"""What the roots must be, from ``math.isqrt`` and exact fractions.

A register's content is its raw bits read as an unsigned integer, called a code here.
"""

import math
from fractions import Fraction


def value_of(code, bits, exponent=0, signed=False):
    if signed and code >> bits:
        code -= 2 << bits
    return code * Fraction(2) ** exponent


def root_and_remainder(code, bits, exponent=0, signed=False):
    value = value_of(code, bits, exponent, signed)
    root = math.isqrt(math.floor(value)) if value >= 0 else 0
    return root, code - (root * root << -exponent)


def rounded_root(value, prec, rounding):
    """The code of ``sqrt(value)`` on ``prec`` fraction bits."""
    scaled = max(value, 0) * Fraction(4) ** prec
    floor = math.isqrt(math.floor(scaled))
    if rounding == "ceil":
        return floor + (floor * floor < scaled)
    if rounding == "nearest":
        return floor + ((floor + Fraction(1, 2)) ** 2 <= scaled)
    return floor


def rounded_reciprocal_root(value, prec, rounding, width):
    """The code of ``1 / sqrt(value)``, which saturates on ``width`` bits."""
    if value <= 0:
        return 2**width - 1 if value == 0 else 0
    return rounded_root(1 / Fraction(value), prec, rounding)


def exact_code(operation, values, prec, rounding, width):
    """The result of "sqrt", "rsqrt", "hypot" or "rhypot" on a register of ``width`` bits."""
    radicand = sum(value * value for value in values) if "hypot" in operation else values[0]
    if operation in ("rsqrt", "rhypot"):
        return rounded_reciprocal_root(radicand, prec, rounding, width)
    return rounded_root(radicand, prec, rounding)
