"""Each framework's reader, as a function from OpenQASM to the final amplitudes.

The result maps the set of qubits that are 1, each as ``(register, index)``, to an amplitude.
"""

import cirq
import numpy as np
from cirq.contrib.qasm_import import circuit_from_qasm
from pytket import OpType
from pytket.qasm import circuit_from_qasm_str
from qiskit import qasm2, qasm3
from qiskit_aer import AerSimulator


def _amplitudes(vector, qubits):
    """``qubits`` begins with the most significant one."""
    return {
        frozenset(q for i, q in enumerate(reversed(qubits)) if index >> i & 1): vector[index]
        for index in np.flatnonzero(abs(vector) > 1e-4)
    }


def in_qiskit(text):
    circuit = (qasm3 if text.startswith("OPENQASM 3") else qasm2).loads(text)
    qubits = [(register.name, i) for register in circuit.qregs for i in range(register.size)]
    circuit.save_statevector()
    result = AerSimulator(method="statevector").run(circuit, shots=1, seed_simulator=5).result()
    return _amplitudes(np.asarray(result.get_statevector()), qubits[::-1])


def in_cirq(text):
    circuit = circuit_from_qasm(text)
    order = sorted(circuit.all_qubits())
    result = cirq.Simulator(seed=5, dtype=np.complex128).simulate(circuit, qubit_order=order)
    names = [qubit.name.rpartition("_") for qubit in order]
    return _amplitudes(result.final_state_vector, [(name, int(i)) for name, _, i in names])


def in_pytket(text):
    """pytket simulates no measurement without a back end, so its commands are applied here."""
    circuit, generator, bits = circuit_from_qasm_str(text), np.random.default_rng(5), {}
    state = np.zeros((2,) * circuit.n_qubits, dtype=complex)
    state.flat[0] = 1
    for command in circuit.get_commands():
        operation, axes = command.op, [circuit.qubits.index(qubit) for qubit in command.qubits]
        if operation.type == OpType.Conditional:
            if bits[command.args[0]] != operation.value:
                continue
            operation = operation.op
        if operation.type in (OpType.Measure, OpType.Reset):
            outcome = int(generator.random() < np.sum(abs(state.take(1, axes[0])) ** 2))
            matrix = np.zeros((2, 2))
            matrix[outcome if operation.type == OpType.Measure else 0, outcome] = 1
            bits |= dict.fromkeys(command.bits, outcome)
        else:
            matrix = operation.get_unitary()
        moved = np.moveaxis(state, axes, range(len(axes)))
        moved = (matrix @ moved.reshape(len(matrix), -1)).reshape(state.shape)
        state = np.moveaxis(moved / np.linalg.norm(moved), range(len(axes)), axes)
    return _amplitudes(state.ravel(), [(qubit.reg_name, *qubit.index) for qubit in circuit.qubits])
