"""Fermat factoring: if a*a - N is a square b*b, then N = (a - b)(a + b)."""

import math

from qrisp import QuantumFloat, auto_uncompute, mcz
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import q_isqrt

N = 77


@auto_uncompute
def mark_square_excess(a):
    excess = a * a
    excess.add_sign()
    excess -= N
    # This leaves the remainder in excess. A negative value stays, so it is never marked.
    q_isqrt(excess)
    mcz(excess, ctrl_state=0)


candidate = QuantumFloat(4)
grovers_alg(candidate, mark_square_excess)
probabilities = candidate.get_measurement()

a = max(probabilities, key=probabilities.get)
b = math.isqrt(a * a - N)
print(f"a = {a} with probability {probabilities[a]:.3f}")
print(f"{N} = {a - b} * {a + b}")
