"""The arguments of ``q_sumsq``. Its values are tested in ``circuits/``."""

from decimal import Decimal
from fractions import Fraction

import jax.numpy as jnp
import numpy as np
import pytest
from qrisp import QuantumArray, QuantumFloat, multi_measurement

from qrisp_nrsqrt import q_hypot, q_rhypot, q_sumsq
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import each_method


@pytest.mark.parametrize(
    "origin",
    [
        (3, 1.5),
        [Fraction(3), Decimal("1.5")],
        np.array([3, 1.5]),
        np.array([3, 1.5], dtype=np.float32),
        jnp.array([3, 1.5]),
        (np.int8(3), np.array(1.5)),
    ],
    ids=repr,
)
def test_every_spelling_of_a_constant_origin(origin):
    x, y = QuantumFloat(2), QuantumFloat(2)
    result = q_sumsq(x, y, origin=origin)
    assert_map(every_input(x, y), [result], lambda a, b: [(2 * a - 6) ** 2 + (2 * b - 3) ** 2])


@pytest.mark.parametrize("kind", ["QuantumArray", "NumPy array"])
def test_an_origin_in_an_array(kind):
    point, other = (QuantumArray(QuantumFloat(2), shape=(2,)) for _ in range(2))
    origin = other
    if kind == "NumPy array":
        origin = np.empty(2, dtype=object)
        origin[0], origin[1] = other[0], other[1]
    result = q_sumsq(point, origin=origin)
    assert_map(
        every_input(*point, *other), [result], lambda x, y, u, v: [(x - u) ** 2 + (y - v) ** 2]
    )


@pytest.mark.parametrize(
    ("exponent", "constant"),
    [(0, 2**-30), (0, 2**40 + 0.5), (0, Fraction(0.1)), (-40, round(0.1 * 2**40) / 2**40)],
)
def test_a_long_constant_that_is_not_a_rounded_float_is_accepted(exponent, constant):
    x = QuantumFloat(1, exponent)
    result = q_sumsq(x, softening=constant)
    step, unit = Fraction(2) ** exponent, Fraction(2) ** result.exponent
    squared = Fraction(constant) ** 2
    assert_map(every_input(x), [result], lambda code: [((code * step) ** 2 + squared) / unit])


def test_on_qrisps_simulator():
    x, u = QuantumFloat(3), QuantumFloat(2)
    x[:], u[:] = 1, 1
    results = [q_hypot(x, origin=[2]), q_rhypot(x, origin=[u], softening=2, prec=1)]
    assert multi_measurement([*results, x, u]) == {(1, 0.5, 1, 1): 1}


@each_method
@pytest.mark.parametrize("how", ["out", "wider out", "<<"])
def test_the_sum_is_written_to_a_given_variable(how, method):
    x, out = QuantumFloat(2), QuantumFloat(4 + 2 * (how == "wider out"), -2)
    if how == "<<":
        (out << q_sumsq)(x, origin=[1.5], method=method)
    else:
        assert q_sumsq(x, origin=[1.5], out=out, method=method) is out
    assert_map(every_input(x), [out, x], lambda code: ((2 * code - 3) ** 2, code))
