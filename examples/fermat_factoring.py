"""Fermat factoring: if a*a - N is a square b*b, then N = (a - b)(a + b)."""

import math

from qrisp import QuantumFloat, conjugate, z
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import isqrt_scope, less_scope, q_iadd, q_sumsq, simulate

N = 9553
# The largest useful a is (3 + N / 3) / 2, for the factor 3. These bits can hold that value, but
# not the a that gives the trivial factors 1 and N.
BITS = 11


def write_excess(a, excess):
    """Write a*a - N to excess."""
    q_sumsq(a, out=excess)
    q_iadd(excess, -N)


def mark_square_excess(a):
    excess = QuantumFloat(2 * BITS, signed=True)
    with conjugate(write_excess)(a, excess), isqrt_scope(excess) as (_, remainder):
        with less_scope(remainder, 1) as is_square:
            z(is_square)
        # A negative excess stays in the remainder, so it was marked too. Its sign cancels the mark.
        z(remainder[-1])
    excess.delete()


candidate = QuantumFloat(BITS)
grovers_alg(candidate, mark_square_excess)
probabilities = simulate(candidate)

a = max(probabilities, key=probabilities.get)
b = math.isqrt(a * a - N)
print(f"a = {a} with probability {probabilities[a]:.4f}")
print(f"{N} = {a - b} * {a + b}")
