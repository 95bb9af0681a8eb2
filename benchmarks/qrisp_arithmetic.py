"""The same exact results from Qrisp's own arithmetic, in the cheapest way that we found.

Squares are ``q_int_mult`` with ``gidney_adder``, the root is ``qrisp.q_isqrt``, and a reciprocal is
``isqrt(N * 4**prec) // N`` by ``q_divmod``, which takes no other adder. Garbage is left for the
oracle's inverse to clear.
"""

from qrisp import QuantumFloat, cx, gidney_adder, merge, q_divmod, q_int_mult, q_isqrt, x


def result(job, inputs, prec):
    merge(inputs)
    value = _sum_of_squares(inputs) if "hypot" in job else inputs[0]
    if job == "hypot":
        return q_isqrt(value)
    root = q_isqrt(_copy(value, value.size, zeros=2 * prec))
    if job == "sqrt":
        return root
    # Qrisp's root is twice as wide as it needs to be, which would double the division.
    quotient, remainder = q_divmod(_copy(root, (root.size + 1) // 2), value)
    merge(quotient, remainder, value)
    return quotient


def is_closer(point, other, radius):
    """A variable whose one qubit says so. Each ``|a - b|`` takes the place of ``a``."""
    for a, b in zip(point, other, strict=True):
        # ~(~a + b) is a - b, and where that is negative its flipped bits lack 1 of the magnitude.
        sign = QuantumFloat(1, qs=a.qs)
        x(a)
        gidney_adder(b, [*a, *sign])
        x(a)
        cx(sign[0], a[:])
        gidney_adder(sign[:], a)
    total, flag = _sum_of_squares(point), QuantumFloat(1, qs=point[0].qs)
    gidney_adder(-(radius**2) % 2 ** (total.size + 1), [*total, *flag])
    return flag


def _copy(source, bits, zeros=0):
    copy = QuantumFloat(zeros + bits, qs=source.qs)
    cx(source[:bits], copy[zeros:])
    return copy


def _magnitude(coordinate):
    """``q_int_mult`` takes no sign."""
    magnitude = QuantumFloat(coordinate.size, qs=coordinate.qs)
    cx(coordinate[:-1], magnitude[:-1])
    cx(coordinate.sign(), magnitude[:-1])
    gidney_adder([coordinate.sign()], magnitude)
    return magnitude


def _sum_of_squares(coordinates):
    largest = sum((2**each.msize - (not each.signed)) ** 2 for each in coordinates)
    total = QuantumFloat(largest.bit_length(), qs=coordinates[0].qs)
    for place, coordinate in enumerate(coordinates):
        factor = _magnitude(coordinate) if coordinate.signed else coordinate
        square = q_int_mult(factor, _copy(factor, factor.size), gidney_adder)[: total.size]
        if place:
            gidney_adder(square, total)
        else:
            cx(square, total[: len(square)])
    return total
