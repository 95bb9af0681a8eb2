"""Grover search for the perfect squares among the 16-bit numbers."""

import math

from qrisp import QuantumFloat, z
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import isqrt_scope, less_scope, simulate


def mark_squares(number):
    with isqrt_scope(number) as (_, remainder), less_scope(remainder, 1) as is_square:
        z(is_square)


number = QuantumFloat(16)
iterations = 12
grovers_alg(number, mark_squares, iterations=iterations)
probabilities = simulate(number)

# The search has found the values that are now more likely than in a uniform superposition.
found = sorted(value for value, p in probabilities.items() if p > 2**-16)
success = sum(probabilities[value] for value in found)
theory = math.sin((2 * iterations + 1) * math.asin(math.sqrt(256 / 2**16))) ** 2
print(f"{len(found)} squares: {found[:5]} to {found[-2:]}")
print(f"success probability {success:.6f}, theory {theory:.6f}")
