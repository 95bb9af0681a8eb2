"""Check an oracle on 48 input bits against exact arithmetic: is 1/r above 1/100?"""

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
    """With 1/r rounded down, as the oracle has it. It saturates where the points meet."""
    squared = squared_distance(points)
    return squared == 0 or Fraction(isqrt(4**PREC // squared), 2**PREC) > BOUND


table = oracle_table(mark_strong, QuantumArray(QuantumFloat(8), shape=(2, 3)), samples=2**18)
table.check(marked=is_strong)
print(table)

try:
    table.check(marked=lambda points: squared_distance(points) <= 100**2)
except AssertionError as mismatch:
    print(f"Is that r <= 100? {mismatch}".replace(": ", ":\n"))
