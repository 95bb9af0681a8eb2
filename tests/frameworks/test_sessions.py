"""Exports of a session that is not compiled, and so still has our fences."""

import cirq
import numpy as np
import pennylane
import pytest
from qiskit import qasm3
from qiskit.quantum_info import Statevector
from qrisp import QuantumFloat, cx, gate_wrap, invert

from qrisp_nrsqrt import isqrt_scope, sqrt_scope


def in_cirq(session):
    order = cirq.LineQubit.range(session.num_qubits())
    return cirq.final_state_vector(session.to_cirq(), qubit_order=order)


def in_pennylane(session):
    wires = [qubit.identifier for qubit in session.qubits]
    place = session.to_pennylane()

    @pennylane.qnode(pennylane.device("default.qubit", wires=wires))
    def state():
        place()
        return pennylane.state()

    return state()


def in_qasm3(session):
    return Statevector(qasm3.loads(session.to_qasm3())).reverse_qargs().data


def by_isqrt_scope(a, copy):
    with isqrt_scope(a) as (root, _):
        cx(root, copy)


def by_inverted_scope(a, copy):
    with invert():
        by_isqrt_scope(a, copy)


def by_sqrt_scope(a, copy):
    with sqrt_scope(a) as root:
        cx(root, copy)


@pytest.mark.parametrize("state_of", [in_cirq, in_pennylane, in_qasm3])
@pytest.mark.parametrize("wrapper", [gate_wrap, lambda function: function], ids=["wrapped", "bare"])
@pytest.mark.parametrize("copy_root", [by_isqrt_scope, by_inverted_scope, by_sqrt_scope])
def test_an_export_after_a_scope(copy_root, wrapper, state_of):
    a, copy = QuantumFloat(3), QuantumFloat(2)
    a[:] = 5
    wrapper(copy_root)(a, copy)
    ones = {a[0], a[2], copy[1]}
    index = int("".join(str(int(qubit in ones)) for qubit in a.qs.qubits), 2)
    np.testing.assert_allclose(abs(state_of(a.qs)[index]), 1, atol=1e-5)
