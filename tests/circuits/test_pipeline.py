"""The cost of computing and uncomputing each root, counted on the compiled circuit."""

import numpy as np
import pytest
from qrisp import QuantumBool, QuantumFloat, auto_uncompute, control, z

from benchmarks import pairs
from qrisp_nrsqrt import count_resources, estimate_cost, q_isqrt, q_sqrt, q_sumsq
from tests.harness.calls import (
    FIXED_POINT,
    METHODS,
    each_method,
    each_rounding,
    function_of,
    scope_of,
)

#: For each operation, a function that makes its inputs, and its options.
CASES = {
    "isqrt": (lambda: [QuantumFloat(16)], {}),
    "sqrt": (lambda: [QuantumFloat(16)], {}),
    "hypot": (lambda: [QuantumFloat(8), QuantumFloat(8)], {}),
    "rsqrt": (lambda: [QuantumFloat(16)], {"prec": 15}),
    "rhypot": (lambda: [QuantumFloat(6, signed=True) for _ in range(3)], {"prec": 23}),
}


def ands_and_qubits(variable):
    counted = count_resources(variable, compile_mcm=True)
    assert (counted.rotations, counted.t_count % 4) == (0, 0)
    return counted.t_count // 4, counted.qubits


def scope_cost(operation, inputs, **options):
    with scope_of(operation)(*inputs, **options) as result:
        z((result[0] if operation == "isqrt" else result)[0])
    return ands_and_qubits(inputs[0])


@pytest.mark.sampled(7)
@pytest.mark.parametrize(
    ("operation", "method", "ands", "qubits"),
    [
        ("isqrt", "compact", 101, 25),
        ("isqrt", "low_t", 51, 74),
        ("sqrt", "compact", 63, 41),
        ("sqrt", "low_t", 36, 75),
        ("hypot", "compact", 253, 44),
        ("hypot", "low_t", 131, 174),
        ("rsqrt", "compact", 918, 94),
        ("rsqrt", "low_t", 467, 544),
        ("rhypot", "compact", 1602, 126),
        ("rhypot", "low_t", 808, 926),
    ],
)
def test_ands_and_qubits_of_a_scope(operation, method, ands, qubits):
    inputs, options = CASES[operation]
    assert scope_cost(operation, inputs(), method=method, **options) == (ands, qubits)


@pytest.mark.sampled(3)
@pytest.mark.parametrize(
    ("operation", "method", "ands", "qubits"),
    [
        ("sqrt", "compact", 63, 26),
        ("sqrt", "low_t", 36, 67),
        ("hypot", "compact", 253, 51),
        ("hypot", "low_t", 131, 183),
        ("rsqrt", "compact", 918, 110),
        ("rsqrt", "low_t", 467, 560),
        pytest.param("rhypot", "compact", 1602, 150, marks=pytest.mark.slow),
        pytest.param("rhypot", "low_t", 808, 950, marks=pytest.mark.slow),
    ],
)
def test_ands_and_qubits_of_a_function(operation, method, ands, qubits):
    inputs, options = CASES[operation]
    result = function_of(operation)(*inputs(), method=method, **options)
    assert ands_and_qubits(result) == (ands, qubits)


@pytest.mark.sampled(5)
@each_method
@pytest.mark.parametrize("operation", ["rsqrt", "hypot", "rhypot"])
def test_a_control_costs_a_function_one_and_for_each_result_bit(operation, method):
    def call():
        return function_of(operation)(QuantumFloat(5), prec=4, method=method)

    plain = call()
    with control(QuantumBool()):
        controlled = call()
    assert ands_and_qubits(controlled)[0] == ands_and_qubits(plain)[0] + plain.size


@pytest.mark.sampled(5)
@pytest.mark.parametrize(
    ("oracle", "method", "ands", "qubits"),
    [
        (pairs.distance, "compact", 269, 78),
        (pairs.distance, "low_t", 147, 208),
        (pairs.threshold, "compact", 203, 82),
        (pairs.threshold, "low_t", 116, 169),
        (pairs.potential, "compact", 1699, 183),
        pytest.param(pairs.potential, "low_t", 868, 1036, marks=pytest.mark.slow),
    ],
)
def test_ands_and_qubits_of_an_oracle_on_two_points(oracle, method, ands, qubits):
    assert ands_and_qubits(oracle(method)[0]) == (ands, qubits)


@each_method
def test_a_softening_takes_no_and(method):
    def ands(softening):
        inputs = [QuantumFloat(5, signed=True) for _ in range(3)]
        return scope_cost("sumsq", inputs, softening=softening, method=method)[0]

    assert ands(0) == ands(3) == ands(2.375)


def test_qrisp_cancels_one_and_of_a_reciprocal_that_is_rounded_up():
    a = QuantumFloat(2, -3, signed=True)
    with scope_of("rsqrt")(a, prec=2, rounding="ceil") as result:
        z(result[0])
    assert count_resources(a).t_count == 240


def test_an_uncontrolled_sum_of_squares_needs_no_inverse_pass():
    def cost(method):
        return ands_and_qubits(q_sumsq(QuantumFloat(8), QuantumFloat(8), method=method))

    in_a_scope = scope_cost("sumsq", [QuantumFloat(8), QuantumFloat(8)], method="low_t")
    assert cost("compact") == cost("low_t") == (in_a_scope[0], 42)


def uncomputed_cost(bits):
    radicand = QuantumFloat(bits)
    auto_uncompute(lambda a: z(q_sqrt(a)[0]))(radicand)
    return ands_and_qubits(radicand)


@pytest.mark.parametrize("m", [2, 3, 4, 8])
def test_the_cost_formulas_of_the_manual(m):
    assert scope_cost("sqrt", [QuantumFloat(2 * m)]) == (m * m - 1, 5 * m + 1)
    assert scope_cost("isqrt", [QuantumFloat(2 * m)]) == (m * m + 5 * m - 3, 3 * m + 1)
    assert uncomputed_cost(2 * m) == (2 * m * m - 3, 3 * m + 2)
    assert scope_cost("sqrt", [QuantumFloat(2 * m)], method="low_t")[0] == m * (m + 1) // 2


@pytest.mark.parametrize(("bits", "sign"), [(7, -1), (8, -1), (9, 0), (10, 0), (11, 1)])
def test_isqrt_scope_beats_automatic_uncomputation_from_11_bits(bits, sign):
    assert np.sign(uncomputed_cost(bits)[0] - scope_cost("isqrt", [QuantumFloat(bits)])[0]) == sign


@pytest.mark.sampled(5)
@each_rounding
@pytest.mark.parametrize("operation", FIXED_POINT)
def test_a_low_t_scope_takes_fewer_ands_than_a_compact_one(operation, rounding):
    compact, low_t = (
        scope_cost(operation, [QuantumFloat(7, signed=True)], prec=3, rounding=rounding, method=m)
        for m in METHODS
    )
    assert low_t[0] < compact[0] <= 2 * low_t[0]


def test_low_t_is_the_compact_circuit_where_nothing_is_uncomputed():
    assert ands_and_qubits(q_isqrt(QuantumFloat(16), method="low_t")) == (51, 25)
    assert estimate_cost(16, method="low_t") == estimate_cost(16)
