"""Checks of the circuits that users pass in to be counted or simulated."""

import math

import qiskit
from qrisp import Operation


def refuse_qiskit_circuit(circuit: object, verb: str) -> None:
    """Raise a ``TypeError`` for a Qiskit circuit. ``verb`` says what the caller tried to do.

    Qiskit's circuit class has the same name as Qrisp's, so the usual message would read like "Pass
    a QuantumCircuit, not a QuantumCircuit".
    """
    if isinstance(circuit, qiskit.QuantumCircuit):
        raise TypeError(
            f"Cannot {verb} a circuit of Qiskit's. Convert it to a Qrisp circuit with "
            "qrisp.QuantumCircuit.from_qiskit(circuit)."
        )


def check_finite_angle(gate: Operation, angle: float) -> None:
    if math.isnan(angle):
        raise ValueError(
            f"The gate {gate.name} has the angle nan. Give it a finite one. If the gate comes from "
            "QuantumCircuit.unitary, pass the matrix with dtype=complex, because Qrisp cannot "
            "compute the angles of a real matrix whose determinant is -1."
        )
    if math.isinf(angle):
        raise ValueError(f"The gate {gate.name} has the angle {angle}. Give it a finite one.")
