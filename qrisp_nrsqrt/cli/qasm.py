"""Writing a compiled circuit as OpenQASM that other frameworks read."""

import re
from collections.abc import Mapping, Sequence

import qiskit
import qiskit.qasm2
import qiskit.qasm3
from qrisp import Instruction, QuantumCircuit, QuantumVariable

FORMATS = ("qasm3", "qasm2")


def on_named_registers(
    compiled: QuantumCircuit, variables: Mapping[str, QuantumVariable]
) -> qiskit.QuantumCircuit:
    """Every other qubit is in ``scratch``, and every measurement goes to the bit ``outcome``."""
    names = [qubit.identifier for qubit in compiled.qubits]
    wires = {
        name: [names.index(qubit.identifier) for qubit in variable]
        for name, variable in variables.items()
    }
    wires["scratch"] = sorted(set(range(len(names))).difference(*wires.values()))
    registers = [qiskit.QuantumRegister(len(own), name) for name, own in wires.items() if own]
    if compiled.clbits:
        registers.append(qiskit.ClassicalRegister(1, "outcome"))
    circuit = qiskit.QuantumCircuit(*registers)
    order = [wire for own in wires.values() for wire in own]
    positions = [order.index(wire) for wire in range(len(names))]
    circuit.compose(_on_one_bit(compiled).transpile().to_qiskit(), positions, inplace=True)
    # The standard gate libraries of OpenQASM lack the sx and sxdg of Qrisp's unitary AND.
    return circuit.decompose(["sx", "sxdg"])


def portable_qasm(circuit: qiskit.QuantumCircuit, qasm_format: str, comments: Sequence[str]) -> str:
    """With each conditional as ``if(outcome==1) cz ...;``, the one form that all readers take."""
    if qasm_format == "qasm3":
        text = re.sub(
            r"if \(outcome\[0\]\) \{\s*(.*;)\s*\}",
            r"if(outcome==1) \1",
            qiskit.qasm3.dumps(circuit),
        )
    else:
        text = qiskit.qasm2.dumps(_on_the_whole_register(circuit))
        text = text.replace("if (outcome == 1) ", "if(outcome==1) ")
    version, program = text.split("\n", 1)
    return "\n".join([version, *(f"// {line}" for line in comments), program.rstrip()])


def _on_one_bit(compiled: QuantumCircuit) -> QuantumCircuit:
    """OpenQASM 2 tests whole registers. One bit does, as each measurement is used at once."""
    merged: QuantumCircuit = compiled.copy()
    merged.clbits = compiled.clbits[:1]
    merged.data = [
        Instruction(step.op, step.qubits, merged.clbits) if step.clbits else step
        for step in compiled.data
    ]
    return merged


def _on_the_whole_register(circuit: qiskit.QuantumCircuit) -> qiskit.QuantumCircuit:
    rewritten = circuit.copy_empty_like()
    for step in circuit.data:
        if step.name != "if_else":
            rewritten.append(step)
            continue
        with rewritten.if_test((circuit.cregs[0], 1)):
            rewritten.compose(step.operation.blocks[0], step.qubits, step.clbits, inplace=True)
    return rewritten
