"""Grover search for the perfect squares below 64."""

import math

from qrisp import QuantumFloat, z
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import isqrt_scope, less_scope


def mark_squares(number):
    with isqrt_scope(number) as (_, remainder), less_scope(remainder, 1) as is_square:
        z(is_square)


number = QuantumFloat(6)
iterations = 2
grovers_alg(number, mark_squares, iterations=iterations)
probabilities = number.get_measurement()

found = sorted(value for value, p in probabilities.items() if p > 1 / 64)
success = sum(probabilities[value] for value in found)
theory = math.sin((2 * iterations + 1) * math.asin(math.sqrt(8 / 64))) ** 2
print(f"squares: {found}")
print(f"success probability {success:.3f}, theory {theory:.3f}")
