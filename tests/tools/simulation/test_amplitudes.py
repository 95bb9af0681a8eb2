"""``simulate(amplitudes=True)``, against Qrisp's own unitaries and state vectors."""

import cmath
import math
import random
from contextlib import nullcontext

import numpy as np
import pytest
import qrisp
from qrisp import (
    QuantumArray,
    QuantumBool,
    QuantumFloat,
    QuantumVariable,
    control,
    cx,
    cz,
    gphase,
    h,
    mcx,
    measure,
    merge,
    p,
    q_divmod,
    reset,
    ry,
    s,
    x,
    z,
)

from qrisp_nrsqrt import rsqrt_scope, simulate, sqrt_scope
from tests.harness.exact import rounded_reciprocal_root
from tests.harness.probabilities import uniform
from tests.harness.random_gates import GATES, place_gates


def amplitudes(variables):
    found = simulate(variables, amplitudes=True)
    assert [*found] == [*simulate(variables)]
    return found


@pytest.mark.sampled(3)
@pytest.mark.parametrize("seed", range(40))
def test_random_gates_against_the_unitary(seed):
    """qblaze loses the global phase, but keeps the relative phases.

    The test compares our amplitudes with the unitary. Qrisp's ``statevector`` is no reference: it
    compiles, which spoils some gates controlled on 0.

    We use it: ``tools/simulation/state.py`` recovers the global phase from a reference state.

    If it changes: The amplitudes that ``simulate`` returns would have wrong phases.
    """
    a = uniform(QuantumFloat(4))
    place_gates(random.Random(seed), a[:], 25)
    circuit = a.qs.transpile()
    wanted = circuit.get_unitary()[:, 0].reshape([2] * circuit.num_qubits()).T.ravel()[:16]
    found = amplitudes(a)
    assert [found.get(value, 0) for value in range(16)] == pytest.approx(wanted, abs=1e-4)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("name", GATES)
@pytest.mark.parametrize("is_controlled", [False, True])
def test_each_gate_after_a_root_against_the_statevector(name, is_controlled):
    a, (count, width) = uniform(QuantumFloat(3)), GATES[name]
    with sqrt_scope(a, prec=0) as root:
        s(root[0])
    with control(a[2]) if is_controlled else nullcontext():
        getattr(qrisp, name)(*[0.7, 1.9, -2.3][:count], *a[:width])
    found, wanted = amplitudes(a), a.qs.statevector("function")
    for value in range(8):
        assert found.get(value, 0) == pytest.approx(wanted({a: value}), abs=1e-4)


@pytest.mark.parametrize("method", ["gray", "gray_pt", "gidney", "jones", "balauca", "auto"])
def test_the_global_phase_of_a_toffoli(method):
    a = QuantumFloat(3)
    h(a[:2]), mcx(a[:2], a[2], method=method)
    wanted = a.qs.compile().get_unitary()[:, 0]
    assert sorted(np.angle([*amplitudes(a).values()])) == pytest.approx(
        sorted(np.angle(wanted[abs(wanted) > 0.1])), abs=1e-5
    )


def test_a_reciprocal_root_that_the_statevector_cannot_hold():
    a = uniform(QuantumFloat(4))
    with rsqrt_scope(a, prec=6) as result:
        for i, qubit in enumerate(result):
            p(2**i / 64, qubit)
    phases = {v: rounded_reciprocal_root(v, 6, "floor", result.size) / 64 for v in range(16)}
    wanted = {v: cmath.rect(0.25, phase) for v, phase in phases.items()}
    assert amplitudes(a) == pytest.approx(wanted, abs=1e-11)


def test_a_list_an_array_and_two_sessions():
    flag, array = QuantumBool(), QuantumArray(QuantumFloat(1), shape=(2,))
    x(flag), z(flag), h(array[0]), gphase(math.pi / 2, array[1][0])
    assert [*amplitudes([flag, array]).values()] == pytest.approx([-1j / math.sqrt(2)] * 2)


def test_equal_probabilities_keep_the_order_of_their_codes():
    a = QuantumFloat(9)
    for qubit in a:
        ry(math.pi / 3, qubit), ry(math.pi / 6, qubit)
    tiny = QuantumFloat(9, qs=a.qs)
    h(tiny)
    assert len({*simulate([a, tiny]).values()}) == 1


def test_other_qubits_that_are_not_entangled():
    a, one, minus, measured = uniform(QuantumFloat(1)), *(QuantumBool() for _ in range(3))
    merge(a, one, minus, measured)
    x(one), s(one), measure(one), reset(one)
    x(minus), h(minus), cx(a, minus)
    h(measured), measure(measured)
    assert amplitudes(a) == pytest.approx({0: 1j / math.sqrt(2), 1: -1j / math.sqrt(2)})


def named(*names):
    variables = [QuantumBool(name=f"{name}*") for name in names]
    merge(variables)
    return variables


def test_the_error_names_only_the_entangled_variables():
    a, near, far, apart, with_apart = named("a", "near", "far", "apart", "with_apart")
    h(a), h(near), h(far), cz(a, near), cz(near, far)
    h(apart), cx(apart, with_apart), measure(apart)
    with pytest.raises(ValueError, match=f"Add {near.name}, {far.name} to the list"):
        simulate(a, amplitudes=True)
    assert len(amplitudes([a, near, far])) == 8


@pytest.mark.parametrize("collapse", [measure, reset])
def test_an_entangled_measurement(collapse):
    a, copy = named("a", "copy")
    h(a), cx(a, copy), collapse(copy)
    with pytest.raises(ValueError, match=r"entangled with .*measurement or reset.*before that"):
        simulate([a, copy], amplitudes=True)


def test_an_entangled_qubit_of_another_sessions_variable():
    a, b = QuantumFloat(2), QuantumFloat(2)
    h(a[1]), x(b[0])
    quotient, remainder = q_divmod(a, b)
    with pytest.raises(ValueError, match="Add the variable that holds"):
        simulate([a, b, remainder], amplitudes=True)
    assert len(amplitudes([a, b, quotient, remainder])) == 2


def test_labels_that_stand_for_several_basis_states():
    class Parity(QuantumVariable):
        def decoder(self, code):
            return code % 2

    with pytest.raises(ValueError, match="same label"):
        simulate(uniform(Parity(2)), amplitudes=True)


def test_a_gms_toffoli_has_the_global_phase_of_qrisps_circuit():
    gate, v = qrisp.XGate().control(2, method="gms"), QuantumVariable(3)
    v.qs.append(gate, v[:])
    phase = gate.definition.transpile().get_unitary()[0, 0]
    assert abs(phase - 1) > 0.1
    assert simulate(v, amplitudes=True) == {"000": pytest.approx(phase, abs=1e-5)}
