"""An independent simulator for exported circuits, which uses neither this package nor Qrisp.

It runs the text of an export on many inputs at once. Each input is on its qubits before the first
gate, as it is for a user who loads the export.
"""

import random
import re
from collections import defaultdict

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2
from qiskit.circuit.library import CCXGate, CCZGate, CXGate, CZGate, XGate, ZGate

_KMX_GATES = {"X": XGate, "CX": CXGate, "CCX": CCXGate, "Z": ZGate, "CZ": CZGate, "CCZ": CCZGate}
#: OpenQASM 3 is rewritten as OpenQASM 2, which Qiskit reads a thousand times as fast. Qiskit's own
#: reader of OpenQASM 3 is used in test_export.py.
_TO_QASM2 = {
    r"OPENQASM 3\.0;": "OPENQASM 2.0;",
    r'include "stdgates\.inc";': 'include "qelib1.inc";',
    r"qubit(\[\d+\]) (\w+);": r"qreg \2\1;",
    r"bit(\[\d+\]) (\w+);": r"creg \2\1;",
    r"(\S+) = measure (\S+);": r"measure \2 -> \1;",
}


def load(text):
    """Return the Qiskit circuit of an export in any of the three formats."""
    if text.startswith("OPENQASM"):
        if text.startswith("OPENQASM 3"):
            for statement, replacement in _TO_QASM2.items():
                text = re.sub(f"^{statement}$", replacement, text, flags=re.MULTILINE)
        return qasm2.loads(text)
    lines = [line.split() for line in text.splitlines() if not line.startswith("#")]
    circuit, bits = QuantumCircuit(), {}
    for number, name in (line[1:] for line in lines if line[0] == "REGISTER"):
        members = [line[1] for line in lines if line[::2] == ["APPEND_TO_REGISTER", number]]
        kind = QuantumRegister if members[0].startswith("q") else ClassicalRegister
        register = kind(len(members), name.strip('"'))
        circuit.add_register(register)
        bits |= zip(members, register, strict=True)
    for line in lines:
        match line:
            case ["REGISTER" | "APPEND_TO_REGISTER", *_]:
                pass
            case ["HMR", qubit, outcome]:
                circuit.h(bits[qubit])
                circuit.measure(bits[qubit], bits[outcome])
                circuit.reset(bits[qubit])
            case ["R", qubit]:
                circuit.reset(bits[qubit])
            case [name, *qubits, "if", outcome]:
                with circuit.if_test((bits[outcome], 1)):
                    circuit.append(_KMX_GATES[name](), [bits[qubit] for qubit in qubits])
            case [name, *qubits]:
                circuit.append(_KMX_GATES[name](), [bits[qubit] for qubit in qubits])
    return circuit


def final_state(circuit, cases):
    """Run the circuit on a uniform superposition of ``cases``, and return its amplitudes.

    Each case maps register names to the integers that they hold at the start. Each key of the
    result has the index of a case, followed by the final integer of each register.
    """
    starts = {register: circuit.find_bit(register[0]).index for register in circuit.qregs}
    initial = [sum(case.get(r.name, 0) << start for r, start in starts.items()) for case in cases]
    state = _SparseState(dict.fromkeys(enumerate(initial), len(cases) ** -0.5))
    state.run(circuit, range(circuit.num_qubits))
    return {
        (case, *(bits >> start & 2**r.size - 1 for r, start in starts.items())): amplitude
        for (case, bits), amplitude in state.amplitudes.items()
    }


class _SparseState:
    def __init__(self, amplitudes):
        self.amplitudes, self._outcome, self._random = amplitudes, 0, random.Random(0)

    def run(self, circuit, wires):
        for step in circuit.data:
            step_wires = [wires[circuit.find_bit(qubit).index] for qubit in step.qubits]
            if step.name == "measure":
                self._outcome = self._measure(*step_wires)
            elif step.name == "reset":
                if self._measure(*step_wires):
                    self._apply(XGate(), step_wires)
            elif step.name == "if_else":
                if self._outcome == step.operation.condition[1]:
                    self.run(step.operation.blocks[0], step_wires)
            else:
                self._apply(step.operation, step_wires)

    def _apply(self, gate, wires):
        indices = range(2 ** len(wires))
        bit_patterns = [
            sum((index >> i & 1) << wire for i, wire in enumerate(wires)) for index in indices
        ]
        columns = {
            before: [pair for pair in zip(bit_patterns, column, strict=True) if pair[1]]
            for before, column in zip(bit_patterns, gate.to_matrix().T.tolist(), strict=True)
        }
        sums, mask = defaultdict(complex), bit_patterns[-1]
        for (case, bits), amplitude in self.amplitudes.items():
            for after, entry in columns[bits & mask]:
                sums[case, bits & ~mask | after] += entry * amplitude
        self.amplitudes = {key: value for key, value in sums.items() if abs(value) > 1e-9}
        assert len(self.amplitudes) < 2**14, "the state has too many basis states"

    def _measure(self, wire):
        probability_of_one = sum(
            abs(value) ** 2 for key, value in self.amplitudes.items() if key[1] >> wire & 1
        )
        outcome = int(self._random.random() < probability_of_one)
        norm = (probability_of_one if outcome else 1 - probability_of_one) ** 0.5
        kept = (item for item in self.amplitudes.items() if item[0][1] >> wire & 1 == outcome)
        self.amplitudes = {key: value / norm for key, value in kept}
        return outcome
