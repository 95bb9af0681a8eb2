"""Fermat factoring: if a*a - N is a square b*b, then N = (a - b)(a + b)."""

import math

from qrisp import QuantumFloat, conjugate, gidney_adder, mcz
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import isqrt_scope, q_sumsq

N = 77


def write_excess(a, excess):
    q_sumsq(a, out=excess)
    gidney_adder(-N % 2**excess.size, excess)


def mark_square_excess(a):
    excess = QuantumFloat(8, signed=True)
    # A negative excess stays as it is, so it is never marked.
    with conjugate(write_excess)(a, excess), isqrt_scope(excess) as (_, remainder):
        mcz(remainder, ctrl_state=0)
    excess.delete()


candidate = QuantumFloat(4)
grovers_alg(candidate, mark_square_excess)
probabilities = candidate.get_measurement()

a = max(probabilities, key=probabilities.get)
b = math.isqrt(a * a - N)
print(f"a = {a} with probability {probabilities[a]:.3f}")
print(f"{N} = {a - b} * {a + b}")
