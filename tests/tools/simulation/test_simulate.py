"""``simulate`` on whole programs, compared with Qrisp's simulator or with theory."""

import math

import numpy as np
import pytest
from qrisp import (
    QPE,
    Operation,
    QuantumArray,
    QuantumBool,
    QuantumCircuit,
    QuantumDictionary,
    QuantumFloat,
    QuantumVariable,
    control,
    cx,
    h,
    make_jaspr,
    multi_measurement,
    p,
    q_divmod,
    rx,
    x,
    z,
)
from qrisp.grover import grovers_alg
from sympy import Symbol

from qrisp_nrsqrt import (
    hypot_scope,
    isqrt_scope,
    less_scope,
    q_isqrt,
    q_rsqrt,
    q_sqrt,
    simulate,
    sqrt_scope,
)
from tests.harness.calls import assert_refused, each_method
from tests.harness.exact import rounded_reciprocal_root
from tests.harness.probabilities import assert_same_probabilities, grover_success


@each_method
def test_a_reciprocal_root_on_more_qubits_than_qrisp_holds(method):
    a = QuantumFloat(4)
    h(a)
    result = q_rsqrt(a, 16, method=method)
    codes = [rounded_reciprocal_root(value, 16, "floor", result.size) for value in range(16)]
    assert simulate([a, result]) == {(v, code / 2**16): 1 / 16 for v, code in enumerate(codes)}


@pytest.mark.parametrize(("bits", "iterations"), [(5, 8), (5, 25), (6, 50)])
def test_a_search_follows_the_theory(bits, iterations):
    def oracle(point):
        with hypot_scope(*point, origin=(22, 7)) as distance, less_scope(distance, 1) as found:
            z(found)

    point = [QuantumFloat(bits), QuantumFloat(bits)]
    grovers_alg(point, oracle, iterations=iterations)
    found = simulate(point)
    assert next(iter(found)) == (22, 7)
    assert len(found) == 4**bits
    assert found[22, 7] == pytest.approx(grover_success(1, 4**bits, iterations), abs=1e-10)


def test_fourier_arithmetic_around_a_root():
    a, b = QuantumFloat(4), QuantumFloat(3)
    h(a), h(b)
    total = q_sqrt(a * b + 3, prec=2)
    total += b
    expected = {
        (u, v, (math.isqrt(16 * (u * v + 3)) / 4 + v) % 2 ** (total.size - 2)): 1 / 128
        for u in range(16)
        for v in range(8)
    }
    assert_same_probabilities(simulate([a, b, total]), expected, 1e-9)


def test_a_quantum_dictionary_before_a_root():
    table = QuantumDictionary(return_type=QuantumFloat(6))
    table.update({key: 9 * key for key in range(8)})
    key = QuantumFloat(3)
    h(key)
    expected = {(each, math.isqrt(9 * each)): 1 / 8 for each in range(8)}
    assert_same_probabilities(simulate([key, q_isqrt(table[key])]), expected, 1e-9)


@pytest.mark.parametrize("iter_spec", [False, True])
def test_phase_estimation_reads_a_root(iter_spec):
    def apply_phase(a, iter=1):
        with sqrt_scope(a) as root:
            for i, qubit in enumerate(root):
                p(iter * 2 * np.pi * 2**i / 8, qubit)

    a = QuantumFloat(6)
    h(a)
    phase = QPE(a, apply_phase, precision=3, iter_spec=iter_spec)
    expected = {(value, math.isqrt(value) / 8): 1 / 64 for value in range(64)}
    assert_same_probabilities(simulate([a, phase]), expected, 1e-9)


def test_the_most_likely_comes_first_and_then_the_lowest():
    a, flag = QuantumFloat(4), QuantumBool()
    h(a), h(flag)
    found = simulate((q_isqrt(a), flag))
    assert type(found) is dict
    assert [*found] == [(root, is_set) for root in (3, 2, 1, 0) for is_set in (False, True)]


def test_it_leaves_the_sessions_as_they_were():
    a, other = QuantumFloat(4), QuantumFloat(1)
    h(a), x(other)
    root = q_isqrt(a)

    def state():
        return [([*each.qs.data], [*each.qs.qubits], [*each.qs.clbits]) for each in (a, other)]

    before = state()
    found = simulate([root, other, root])
    assert state() == before
    assert a.qs != other.qs
    assert_same_probabilities(found, multi_measurement([root, other, root]))


def test_separate_sessions_may_use_the_same_name():
    first, second = (QuantumFloat(2, name="twin") for _ in range(2))
    first[:], second[:] = 1, 2
    assert simulate([first, second]) == {(1, 2): 1}


def test_a_variable_with_no_gate():
    assert simulate(QuantumFloat(3)) == {0: 1}
    assert simulate([QuantumBool()]) == {(False,): 1}


@pytest.mark.parametrize("given", [3, "a", QuantumCircuit(1), [[QuantumBool()]], QuantumBool()[0]])
def test_it_takes_only_variables(given):
    assert_refused(TypeError, "Cannot simulate.*Pass a QuantumVariable", simulate, given)


def test_an_empty_list():
    assert_refused(ValueError, "at least one", simulate, [])


def test_an_open_environment():
    a, c = QuantumFloat(2), QuantumBool()
    with control(c):
        assert_refused(ValueError, "open environment.*after the with statement", simulate, a)


def test_a_deleted_variable():
    a, array = QuantumFloat(4), QuantumArray(QuantumBool(), shape=(2,))
    with isqrt_scope(a) as (root, _):
        cx(root[0], array[0][0])
    array.delete()
    for deleted in (root, [a, root], array):
        assert_refused(ValueError, "deleted.*Simulate before", simulate, deleted)


def test_a_trace():
    static, escaped = QuantumFloat(1), []
    make_jaspr(lambda: escaped.append(QuantumFloat(2)))()
    for program in (lambda: simulate(QuantumFloat(2)), lambda: simulate(static)):
        with pytest.raises(ValueError, match=r"Jasp trace.*to_qc"):
            make_jaspr(program)()
    with pytest.raises(ValueError, match=r"Jasp trace.*to_qc"):
        simulate(escaped[0])


@pytest.mark.parametrize("gate", [p, rx])
@pytest.mark.parametrize("controls", [0, 1, 2])
def test_an_unbound_parameter(controls, gate):
    a = QuantumVariable(3)
    with control(a[1 : 1 + controls] if controls else True):
        gate(Symbol("angle"), a[0])
    assert_refused(ValueError, "unbound parameter.*angle.*subs_dic", simulate, a)


def test_an_angle_that_is_nan():
    a = QuantumVariable(1)
    rx(math.nan, a)
    assert_refused(ValueError, "rx has the angle nan", simulate, a)


def test_an_unknown_gate():
    a = QuantumVariable(2)
    a.qs.append(Operation("mystery", 2), a[:])
    assert_refused(ValueError, "mystery is unknown.*to_gate", simulate, a)


def test_variables_whose_qubits_lie_in_another_session():
    a, b = QuantumFloat(3), QuantumFloat(3)
    a[:], b[:] = 7, 3
    quotient, remainder = q_divmod(a, b)
    assert simulate([quotient, remainder]) == {(2, 1): 1}
    assert simulate(quotient) == {2: 1}
