"""Check an oracle on 48 input bits, which marks two points if their 1/r is above 1/100."""

from fractions import Fraction
from math import isqrt

from qrisp import QuantumArray, QuantumFloat, z

from qrisp_nrsqrt import less_scope, oracle_table, rhypot_scope

PREC, BOUND = 19, Fraction(1, 100)


def mark_strong(points):
    with (
        rhypot_scope(*points[0], origin=points[1], prec=PREC) as potential,
        less_scope(BOUND, potential) as strong,
    ):
        z(strong)


def squared_distance(points):
    return sum((a - b) ** 2 for a, b in zip(*points, strict=True))


def is_strong(points):
    """Round 1/r down as the oracle does. Where the points coincide, 1/r has its largest value."""
    squared = squared_distance(points)
    return squared == 0 or Fraction(isqrt(4**PREC // squared), 2**PREC) > BOUND


table = oracle_table(mark_strong, QuantumArray(QuantumFloat(8), shape=(2, 3)), samples=2**18)
table.check(marked=is_strong)
print(table)

# This model is wrong where r is exactly 100, and the check finds that.
try:
    table.check(marked=lambda points: squared_distance(points) <= 100**2)
except AssertionError as mismatch:
    print(f"Is that r <= 100? {mismatch}".replace(": ", ":\n"))
