"""Writing a compiled circuit as OpenQASM that other frameworks read."""

import re
from collections.abc import Sequence

import qiskit
import qiskit.qasm2
import qiskit.qasm3
from qrisp import Instruction, QuantumCircuit

from qrisp_nrsqrt.cli.registers import Registers, positions


def portable_qasm(
    compiled: QuantumCircuit, registers: Registers, qasm_format: str, comments: Sequence[str]
) -> str:
    """With each conditional as ``if(outcome==1) cz ...;``, the one form that all readers take."""
    circuit = _in_qiskit(compiled, registers)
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


def _in_qiskit(compiled: QuantumCircuit, registers: Registers) -> qiskit.QuantumCircuit:
    """Every measurement goes to the bit ``outcome``."""
    made = [qiskit.QuantumRegister(len(own), name) for name, own in registers.items()]
    if compiled.clbits:
        made.append(qiskit.ClassicalRegister(1, "outcome"))
    circuit = qiskit.QuantumCircuit(*made)
    gates = _on_one_bit(compiled).transpile().to_qiskit()
    circuit.compose(gates, positions(registers), inplace=True)
    return _without_sx(circuit)


def _without_sx(circuit: qiskit.QuantumCircuit) -> qiskit.QuantumCircuit:
    """The standard gate libraries of OpenQASM lack the sx and sxdg of Qrisp's unitary AND.

    Qiskit's ``decompose`` would interleave the ANDs. A sparse simulator then has to hold twice as
    many basis states for each AND that is half done.
    """
    rewritten = circuit.copy_empty_like()
    for step in circuit.data:
        if step.name in ("sx", "sxdg"):
            rewritten.compose(step.operation.definition, step.qubits, inplace=True)
        else:
            rewritten.append(step)
    return rewritten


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
