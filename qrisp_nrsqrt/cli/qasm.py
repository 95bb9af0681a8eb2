"""Writing a compiled circuit as OpenQASM that other frameworks can read."""

import re
from collections.abc import Sequence

import qiskit
import qiskit.qasm2
import qiskit.qasm3
from qrisp import Instruction, QuantumCircuit

from qrisp_nrsqrt.cli.registers import Registers, export_indices


def portable_qasm(
    compiled: QuantumCircuit, registers: Registers, qasm_format: str, comments: Sequence[str]
) -> str:
    """Return the circuit as OpenQASM 2 or 3, with ``comments`` below the version line.

    Each conditional gate is written as ``if(outcome==1) cz ...;``, because that is the only form
    that all the frameworks we test can read.
    """
    circuit = _to_qiskit(compiled, registers)
    if qasm_format == "qasm3":
        text = re.sub(
            r"if \(outcome\[0\]\) \{\s*(.*;)\s*\}",
            r"if(outcome==1) \1",
            qiskit.qasm3.dumps(circuit),
        )
    else:
        text = qiskit.qasm2.dumps(_with_register_conditions(circuit))
        text = text.replace("if (outcome == 1) ", "if(outcome==1) ")
    version, program = text.split("\n", 1)
    return "\n".join([version, *(f"// {line}" for line in comments), program.rstrip()])


def _to_qiskit(compiled: QuantumCircuit, registers: Registers) -> qiskit.QuantumCircuit:
    """Convert the circuit to Qiskit, with named registers and the one-bit register ``outcome``."""
    qiskit_registers = [
        qiskit.QuantumRegister(len(wires), name) for name, wires in registers.items()
    ]
    if compiled.clbits:
        qiskit_registers.append(qiskit.ClassicalRegister(1, "outcome"))
    circuit = qiskit.QuantumCircuit(*qiskit_registers)
    gates = _with_one_clbit(compiled).transpile().to_qiskit()
    circuit.compose(gates, export_indices(registers), inplace=True)
    return _without_sx(circuit)


def _without_sx(circuit: qiskit.QuantumCircuit) -> qiskit.QuantumCircuit:
    """Decompose the sx and sxdg gates, and keep every gate in its place.

    When ANDs are uncomputed without measurement, Qrisp builds them with these gates, and OpenQASM's
    standard gate libraries do not define both. We avoid Qiskit's ``decompose``, because it would
    interleave the gates of different ANDs, and each half-finished AND doubles the number of basis
    states that a sparse simulator has to hold.
    """
    rewritten = circuit.copy_empty_like()
    for instruction in circuit.data:
        if instruction.name in ("sx", "sxdg"):
            rewritten.compose(instruction.operation.definition, instruction.qubits, inplace=True)
        else:
            rewritten.append(instruction)
    return rewritten


def _with_one_clbit(compiled: QuantumCircuit) -> QuantumCircuit:
    """Send every measurement to the same classical bit.

    OpenQASM 2 can only test a whole classical register. One bit is enough, because each measurement
    result is used before the next measurement.
    """
    merged: QuantumCircuit = compiled.copy()
    merged.clbits = compiled.clbits[:1]
    merged.data = [
        Instruction(instruction.op, instruction.qubits, merged.clbits)
        if instruction.clbits
        else instruction
        for instruction in compiled.data
    ]
    return merged


def _with_register_conditions(circuit: qiskit.QuantumCircuit) -> qiskit.QuantumCircuit:
    """Make each conditional gate test the whole classical register, as OpenQASM 2 requires."""
    rewritten = circuit.copy_empty_like()
    for instruction in circuit.data:
        if instruction.name != "if_else":
            rewritten.append(instruction)
            continue
        with rewritten.if_test((circuit.cregs[0], 1)):
            rewritten.compose(
                instruction.operation.blocks[0],
                instruction.qubits,
                instruction.clbits,
                inplace=True,
            )
    return rewritten
