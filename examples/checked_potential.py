"""Check an oracle on 48 input bits, which marks two points by a sum of two Coulomb potentials."""

from fractions import Fraction
from math import isqrt, sqrt

from qrisp import QuantumArray, QuantumFloat, conjugate, z

from qrisp_nrsqrt import less_scope, oracle_table, q_iadd, rhypot_scope

CHARGE, PREC, BOUND = (128, 128, 128), 16, Fraction(1, 50)


def add_potentials(points, total):
    """Add the potentials at the first point, of the second point and of a fixed charge."""
    for source in (points[1], CHARGE):
        with rhypot_scope(*points[0], origin=source, softening=1, prec=PREC) as potential:
            q_iadd(total, potential)


def mark_strong(points):
    total = QuantumFloat(PREC + 2, -PREC)
    with conjugate(add_potentials)(points, total), less_scope(BOUND, total) as is_strong:
        z(is_strong)
    total.delete()


def softened_squares(points):
    sources = points[1], CHARGE
    return [1 + sum((a - b) ** 2 for a, b in zip(points[0], s, strict=True)) for s in sources]


def is_strong(points):
    """Round each potential down, as the oracle does."""
    return sum(Fraction(isqrt(4**PREC // s), 2**PREC) for s in softened_squares(points)) > BOUND


table = oracle_table(mark_strong, QuantumArray(QuantumFloat(8), shape=(2, 3)), samples=2**16)
table.check(marked=is_strong)
print(table)

# A model that does not round is wrong just above the bound, and the check finds that.
try:
    table.check(marked=lambda points: sum(1 / sqrt(s) for s in softened_squares(points)) > BOUND)
except AssertionError as mismatch:
    print(f"Without rounding, {mismatch}".replace(": ", ":\n"))
