"""Circuits that can be neither counted nor simulated, and the remedies that the errors name."""

import numpy as np
import pytest
import qiskit
from qrisp import QuantumCircuit

from qrisp_nrsqrt import SparseBackend, count_resources


def run(circuit):
    return dict(SparseBackend().run(circuit))


class QiskitSubclass(qiskit.QuantumCircuit):
    pass


@pytest.mark.parametrize("kind", [qiskit.QuantumCircuit, QiskitSubclass])
def test_a_qiskit_circuit(kind):
    circuit = kind(3)
    circuit.x([0, 1])
    circuit.ccx(0, 1, 2)
    circuit.measure_all()
    for use in (count_resources, run):
        with pytest.raises(TypeError, match=r"circuit of Qiskit's.*from_qiskit"):
            use(circuit)
    converted = QuantumCircuit.from_qiskit(circuit)
    assert (count_resources(converted).t_count, run(converted)) == (7, {"111": 1})


def hadamard_from_matrix(dtype):
    circuit = QuantumCircuit(1)
    with np.errstate(invalid="ignore"):
        circuit.unitary(np.array([[1, 1], [1, -1]], dtype) / np.sqrt(2), [0])
    circuit.measure(0)
    return circuit


def test_a_real_matrix_for_which_qrisp_finds_no_angles():
    for use in (count_resources, run):
        with pytest.raises(ValueError, match=r"u3 has the angle nan.*dtype=complex"):
            use(hadamard_from_matrix(float))
    assert count_resources(hadamard_from_matrix(complex)).rotations == 0
    assert run(hadamard_from_matrix(complex)) == pytest.approx({"0": 0.5, "1": 0.5})


@pytest.mark.parametrize("angle", [np.inf, -np.inf, np.nan])
@pytest.mark.parametrize("gate", ["p", "rx", "rz"])
def test_an_angle_that_is_not_finite(gate, angle):
    circuit = QuantumCircuit(1)
    getattr(circuit, gate)(angle, 0)
    for use in (count_resources, run):
        with pytest.raises(ValueError, match="Give it a finite one"):
            use(circuit)
