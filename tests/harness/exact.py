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


def exact(number):
    return number if number in (math.inf, -math.inf) else Fraction(*number.as_integer_ratio())


def sum_of_squares(values, origin=None, softening=0):
    pairs = zip(values, origin or [0] * len(values), strict=True)
    return sum((value - exact(entry)) ** 2 for value, entry in pairs) + exact(softening) ** 2


def exact_code(operation, values, prec, rounding, width, origin=None, softening=0, or_equal=False):
    """The result of any operation but "isqrt", on ``width`` bits of which ``prec`` are fraction."""
    if operation == "less":
        a, b = map(exact, values)
        return int(a <= b if or_equal else a < b)
    if operation == "prod":
        return math.prod(map(exact, values)) * Fraction(2) ** prec % 2**width
    is_vector = operation in ("hypot", "rhypot", "sumsq")
    radicand = sum_of_squares(values, origin, softening) if is_vector else values[0]
    if operation == "sumsq":
        return radicand * Fraction(2) ** prec
    if operation in ("rsqrt", "rhypot"):
        return rounded_reciprocal_root(radicand, prec, rounding, width)
    return rounded_root(radicand, prec, rounding)


def exact_map(operation, formats, prec, rounding, width):
    def expected(*codes):
        values = [value_of(code, *form) for code, form in zip(codes, formats, strict=True)]
        return exact_code(operation, values, prec, rounding, width), *codes

    return expected


def summed(code, form, term, rounding=None, times=1):
    """The code of a total of that format, after the rounded term has been added so many times."""
    bits, exponent, signed = form
    steps = term / Fraction(2) ** exponent + Fraction(rounding == "nearest", 2)
    rounded = math.ceil(steps) if rounding == "ceil" else math.floor(steps)
    return (code + times * rounded) % 2 ** (bits + signed)
