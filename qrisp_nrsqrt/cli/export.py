"""The ``export`` command: ``q_isqrt`` as OpenQASM, on named registers."""

from collections.abc import Callable
from contextlib import nullcontext

import qiskit
import qiskit.qasm2
import qiskit.qasm3
from qrisp import QuantumBool, QuantumCircuit, QuantumFloat, QuantumVariable, control

from qrisp_nrsqrt.isqrt import q_isqrt
from qrisp_nrsqrt.limits import MAX_WORKING_BITS

FORMATS = ("qasm3", "qasm2")

_ROLES = {
    "radicand": "the input, and afterwards the remainder",
    "root": "0, and afterwards the root",
    "enable": "the control",
    "scratch": "0 before and after",
}


def export_qasm(
    width: int,
    qasm_format: str,
    *,
    method: str,
    signed: bool,
    controlled: bool,
    compile_mcm: bool,
    progress: Callable[[str], None],
) -> str:
    if compile_mcm and qasm_format == "qasm2":
        raise ValueError("OpenQASM 2 takes the unitary form alone. Drop --compile-mcm or --format.")
    if width > MAX_WORKING_BITS:
        raise ValueError(f"The limit is {MAX_WORKING_BITS} bits. Export a narrower root.")

    progress(f"Building and compiling the root of {width} qubits")
    radicand = QuantumFloat(width, signed=signed)
    enable = {"enable": QuantumBool()} if controlled else {}
    with control(enable["enable"]) if controlled else nullcontext():
        root = q_isqrt(radicand, method=method)
    compiled = radicand.qs.compile(compile_mcm=compile_mcm)

    progress(f"Writing {qasm_format}")
    circuit = _on_named_registers(compiled, {"radicand": radicand, "root": root, **enable})
    dumps = qiskit.qasm3.dumps if qasm_format == "qasm3" else qiskit.qasm2.dumps
    version, program = dumps(circuit).split("\n", 1)
    return "\n".join([version, *_legend(circuit, signed), program.rstrip()])


def _on_named_registers(
    compiled: QuantumCircuit, variables: dict[str, QuantumVariable]
) -> qiskit.QuantumCircuit:
    names = [qubit.identifier for qubit in compiled.qubits]
    wires = {
        name: [names.index(qubit.identifier) for qubit in variable]
        for name, variable in variables.items()
    }
    wires["scratch"] = sorted(set(range(len(names))).difference(*wires.values()))
    registers = [qiskit.QuantumRegister(len(own), name) for name, own in wires.items() if own]
    if compiled.clbits:
        registers.append(qiskit.ClassicalRegister(len(compiled.clbits), "outcome"))
    circuit = qiskit.QuantumCircuit(*registers)
    order = [wire for own in wires.values() for wire in own]
    positions = [order.index(wire) for wire in range(len(names))]
    circuit.compose(compiled.transpile().to_qiskit(), positions, inplace=True)
    # The standard gate libraries of OpenQASM lack the sx and sxdg of Qrisp's unitary AND.
    return circuit.decompose(["sx", "sxdg"])


def _legend(circuit: qiskit.QuantumCircuit, signed: bool) -> list[str]:
    lines = ["// Integer square root by qrisp-nrsqrt. Index 0 is the least significant bit."]
    start = 0
    for register in circuit.qregs:
        end = start + register.size - 1
        qubits = f"qubit {start}" if start == end else f"qubits {start}-{end}"
        lines.append(f"// {register.name} ({qubits}): {_ROLES[register.name]}")
        start = end + 1
    if signed:
        lines.append("// The radicand is in two's complement, with the sign as its last qubit.")
    return lines
