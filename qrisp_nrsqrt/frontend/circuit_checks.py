"""Checks of the circuits that are counted or simulated."""

import math

from qrisp import Operation


def refuse_qiskit_circuit(circuit: object, verb: str) -> None:
    """Qiskit's circuit class has the same name as Qrisp's, so its name alone would confuse."""
    origins = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(circuit).__mro__}
    if ("qiskit", "QuantumCircuit") in origins:
        raise TypeError(
            f"Cannot {verb} a circuit of Qiskit's. Convert it to one of Qrisp's with "
            "qrisp.QuantumCircuit.from_qiskit(circuit)."
        )


def check_finite_angle(gate: Operation, angle: float) -> None:
    if math.isnan(angle):
        raise ValueError(
            f"The gate {gate.name} has the angle nan. Give it a finite one. If the gate comes from "
            "QuantumCircuit.unitary, pass the matrix with dtype=complex, as Qrisp finds no angles "
            "for a real matrix whose determinant is -1."
        )
    if math.isinf(angle):
        raise ValueError(f"The gate {gate.name} has the angle {angle}. Give it a finite one.")
