"""Qrisp plans allocations in cubic time, so it must see none of our ancillas."""

import math
from contextlib import nullcontext
from unittest import mock

import pytest
from qrisp import (
    IterationEnvironment,
    QuantumFloat,
    QubitAlloc,
    auto_uncompute,
    conjugate,
    control,
    cx,
    gate_wrap,
    mcz,
    p,
    z,
)
from qrisp.core import compilation
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import (
    count_resources,
    isqrt_scope,
    q_iadd,
    q_prod,
    q_sqrt,
    sqrt_scope,
    sumsq_scope,
)
from qrisp_nrsqrt.circuits import wiring
from tests.harness.amplitudes import assert_amplitudes, assert_sparse_amplitudes, superpose
from tests.harness.bits import assert_map, every_input, run
from tests.harness.calls import EVERY_CALL, FIXED_POINT, copy_of, each_method, variables


def planned_allocations(session):
    """Compile the session, and count the allocations that Qrisp's planner is given."""
    planner = compilation.optimize_allocations
    with mock.patch.object(compilation, "optimize_allocations", wraps=planner) as watched:
        session.compile()
    watched.assert_called_once()
    (circuit,) = watched.call_args.args
    return sum(step.op.name == QubitAlloc().name for step in circuit.data)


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


@pytest.mark.sampled(3)
@pytest.mark.parametrize("name", [name for name in EVERY_CALL if name.endswith("scope")])
def test_in_an_iteration_qrisp_sees_one_qubit_of_a_scope(name):
    def placed(environment):
        a, copy = variables([(4, 0, False), (1, 0, False)])
        with environment(a.qs), EVERY_CALL[name](a) as held:
            result = held[0] if name == "isqrt_scope" else held
            cx(result[-1], copy[0])
        return a, copy

    once, thrice = placed(nullcontext), placed(lambda session: IterationEnvironment(session, 3))
    assert planned_allocations(thrice[0].qs) == 5 + 3
    assert count_resources(thrice[0]).qubits == count_resources(once[0]).qubits
    (right,) = run(every_input(once[0]), once[1:])
    assert_map(every_input(thrice[0]), thrice, lambda code: (code, right[code]))


@each_method
def test_a_repeated_scope_on_a_temporary_is_uncomputed(method):
    @auto_uncompute
    def oracle(a, copy):
        with isqrt_scope(copy_of(a), method=method) as (root, _):
            cx(root, copy)

    a, copy = variables([(4, 0, False), (2, 0, False)])
    with IterationEnvironment(a.qs, 3):
        oracle(a, copy)
        oracle(a, copy)
        oracle(a, copy)
    assert_map(every_input(a), [copy, a], lambda code: (math.isqrt(code), code))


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


@pytest.mark.parametrize("is_precompiled", [False, True])
@pytest.mark.parametrize(("method", "qubits"), [("compact", 21), ("low_t", 29)])
def test_scopes_in_a_row_share_their_garbage(method, qubits, is_precompiled):
    (a,) = variables([(8, 0, False)])
    superpose(a)
    with IterationEnvironment(a.qs, 3, precompile=True) if is_precompiled else nullcontext():
        for bit in range(3):
            with sqrt_scope(a, method=method) as root:
                z(root[bit])
    assert count_resources(a).qubits == qubits

    def sign(code):
        return (-1) ** (math.isqrt(code) & 7).bit_count()

    assert_sparse_amplitudes([a], [a], lambda code: (code,), False, sign)


@each_method
def test_a_gate_next_to_its_inverse_keeps_its_allocations(method):
    a, copy = QuantumFloat(4), QuantumFloat(2)
    q_sqrt(a, prec=1, rounding="ceil", method=method).uncompute()
    with sqrt_scope(a, prec=2, method=method):
        pass
    with sqrt_scope(a, method=method) as root:
        cx(root, copy)
    assert_map(every_input(a), [copy, a], lambda code: (math.isqrt(code), code))


def test_a_repeated_conjugation_under_a_control_keeps_its_allocations():
    a, c, root, copy = variables([(4, 0, False), (1, 0, False), (2, 0, False), (2, 0, False)])
    with control(c[0]), IterationEnvironment(a.qs, 3), conjugate(q_sqrt)(a, out=root):
        helper = copy_of(root)
        cx(helper, copy)
        cx(root, helper)
        helper.delete()
    assert_map(every_input(a, c), [copy, root], lambda code, on: (on * math.isqrt(code), 0))


@pytest.mark.sampled(5)
@pytest.mark.parametrize("name", [f"q_{name}" for name in (*FIXED_POINT, "sumsq", "less")])
@pytest.mark.parametrize("around", ["nothing", "control", "precompiled"])
def test_a_wrapped_call_next_to_its_inverse_keeps_its_allocations(around, name):
    a, c = variables([(4, 0, False), (1, 0, False)])
    environments = {
        "nothing": nullcontext,
        "control": lambda: control(c[0]),
        "precompiled": lambda: IterationEnvironment(a.qs, 2, precompile=True),
    }
    with environments[around]():
        wrapped = gate_wrap(permeability="args", is_qfree=True)(lambda a: EVERY_CALL[name](a))
        wrapped(a).uncompute()
    assert_map(every_input(a, c), [a, c], lambda *codes: codes)
    assert count_resources(a).rotations == 0


def test_a_repeated_scope_whose_body_has_the_same_wires():
    (a,) = variables([(1, 0, False)])
    superpose(a)
    with IterationEnvironment(a.qs, 3), sumsq_scope(a, softening=0.5) as total:
        mcz(a[:] + total[:], ctrl_state="1101")
    assert_amplitudes([a], [a], lambda code: (code,), False, lambda code: (-1) ** code)


def test_a_scope_is_planned_once_for_its_checks_its_gate_and_the_inverse():
    a = QuantumFloat(5, -11)
    with (
        mock.patch.object(wiring, "WirePlan", wraps=wiring.WirePlan) as plans,
        sqrt_scope(a, prec=13) as root,
    ):
        z(root[0])
    assert plans.call_count == 1


@pytest.mark.sampled(3)
@pytest.mark.parametrize("name", [name for name in EVERY_CALL if name.endswith("_scope")][1:])
def test_uncomputing_what_a_precompiled_iteration_has_read(name):
    (a,) = variables([(3, 0, False)])
    superpose(a)
    temporary = copy_of(a)
    with IterationEnvironment(a.qs, 2, precompile=True), EVERY_CALL[name](temporary) as result:
        z(result[0])
    temporary.uncompute()
    assert_sparse_amplitudes([a], [a], lambda code: (code,), False)


@pytest.mark.parametrize("is_controlled", [False, True])
def test_uncomputing_a_total_of_a_precompiled_iteration(is_controlled):
    a, c, total, copy = variables([(2, 0, False), (1, 0, False), (4, 0, False), (2, 0, False)])
    with IterationEnvironment(a.qs, 3, True), control(c[0]) if is_controlled else nullcontext():
        q_iadd(total, a)
    cx(total[1:3], copy)
    total.uncompute()
    assert_map(every_input(a, c), [copy], lambda v, on: [(3 * v >> 1) % 4 * (on >= is_controlled)])


TWO_WIRES = {
    "sum": lambda a, b: q_iadd(b, a),
    "product": lambda a, b: q_prod(a, 1, out=b),
    "root": lambda a, b: q_sqrt(a, out=b),
    "controlled sum": lambda a, b: add_one_where(a, b),
}


def add_one_where(a, b):
    with control(a[0]):
        q_iadd(b, 1)


@pytest.mark.parametrize("precompile", [False, True])
@pytest.mark.parametrize("name", TWO_WIRES)
def test_a_phase_that_is_controlled_on_0_beside_a_call_on_the_same_two_qubits(name, precompile):
    """Each call is a CNOT, beside which Qrisp would swap the phase's control and target."""
    a, b = variables([(1, 0, False)] * 2)
    superpose(a)
    with IterationEnvironment(a.qs, 1, precompile):
        with control(b[0], ctrl_state=0):
            p(math.pi / 2, a[0])
        TWO_WIRES[name](a, b)
        with control(b[0], ctrl_state=0):
            p(math.pi / 2, a[0])
    assert_sparse_amplitudes([a], [a, b], lambda code: (code, code), False, lambda code: 1j**code)
