"""Qrisp plans allocations in cubic time, so it must see none of our scratch."""

import math

import pytest
from qrisp import QuantumFloat, cx, z
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import count_resources, isqrt_scope, q_sqrt, sqrt_scope
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import EVERY_CALL, each_method


def planned_allocations(session):
    """Those that are left when all is opened but what Qrisp takes for a comparator."""
    opened = session.transpile(transpile_predicate=lambda op: "less_than" not in op.name)
    return sum(step.op.name == "qb_alloc" for step in opened.data)


@each_method
@pytest.mark.parametrize("name", EVERY_CALL)
def test_qrisp_sees_the_result_alone(name, method):
    a, options = QuantumFloat(5), {} if "less" in name else {"method": method}
    if name.endswith("scope"):
        with EVERY_CALL[name](a, **options) as held:
            result = held[0] if name == "isqrt_scope" else held
    else:
        result = EVERY_CALL[name](a, **options)
    assert planned_allocations(a.qs) == a.size + result.size


@each_method
def test_iterations_add_gates_and_no_qubit(method):
    def oracle(a):
        with isqrt_scope(a, method=method) as (root, _):
            z(root[0])

    def cost(iterations):
        a = QuantumFloat(4)
        grovers_alg(a, oracle, iterations=iterations)
        counted = count_resources(a, compile_mcm=True)
        return counted.qubits, counted.t_count / iterations

    assert cost(1) == cost(10)


def test_scopes_in_a_row_share_their_garbage():
    def qubits(count):
        a = QuantumFloat(6)
        for _ in range(count):
            with sqrt_scope(a, method="low_t") as root:
                z(root[0])
        return count_resources(a).qubits

    assert qubits(1) == qubits(4)


@each_method
def test_a_gate_next_to_its_inverse_keeps_its_allocations(method):
    a, copy = QuantumFloat(4), QuantumFloat(2)
    q_sqrt(a, prec=1, rounding="ceil", method=method).uncompute()
    with sqrt_scope(a, prec=2, method=method):
        pass
    with sqrt_scope(a, method=method) as root:
        cx(root, copy)
    assert_map(every_input(a), [copy, a], lambda code: (math.isqrt(code), code))
