"""The ``export`` command: a root on named registers, with a legend."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext

import qiskit
from qrisp import QuantumBool, QuantumFloat, QuantumVariable, control

from qrisp_nrsqrt.cli.qasm import on_named_registers, portable_qasm
from qrisp_nrsqrt.cli.selection import Selection
from qrisp_nrsqrt.limits import MAX_COORDINATE_QUBITS, MAX_WORKING_BITS
from qrisp_nrsqrt.placement.environments import session_of
from qrisp_nrsqrt.sizes import Format

_TITLES = {
    "isqrt": "Integer square root",
    "sqrt": "Square root",
    "rsqrt": "Reciprocal square root",
    "hypot": "Length of a vector",
    "rhypot": "Reciprocal length of a vector",
}


def export_qasm(
    formats: Sequence[Format],
    root: Selection,
    qasm_format: str,
    *,
    controlled: bool,
    compile_mcm: bool,
    progress: Callable[[str], None],
) -> str:
    qubits = sum(int(form.bits) for form in formats)
    limit = MAX_COORDINATE_QUBITS if len(formats) > 1 else MAX_WORKING_BITS
    if qubits > limit:
        raise ValueError(f"The limit is {limit} bits. Export a narrower root.")

    inputs = [QuantumFloat(form.bits, signed=form.signed) for form in formats]
    names = [f"coordinate_{i}" for i in range(len(inputs))] if root.takes_vector else ["radicand"]
    variables: dict[str, QuantumVariable] = dict(zip(names, inputs, strict=True))
    root.check_static_limits(formats)
    progress(f"Building and compiling the root of {qubits} qubits")
    enable = {"enable": QuantumBool()} if controlled else {}
    with control(enable["enable"]) if controlled else nullcontext():
        variables["root" if root.function == "isqrt" else "result"] = root.call(inputs)
    compiled = session_of(inputs[0]).compile(compile_mcm=compile_mcm)

    progress(f"Writing {qasm_format}")
    circuit = on_named_registers(compiled, variables | enable)
    return portable_qasm(circuit, qasm_format, _legend(circuit, root, formats[0].signed))


def _legend(circuit: qiskit.QuantumCircuit, root: Selection, signed: bool) -> list[str]:
    roles = {
        "root": "0, and afterwards the root",
        "result": f"0, and afterwards the result times 2^{root.prec or 0}, rounded "
        + {"ceil": "up", "nearest": "to nearest"}.get(root.rounding or "", "down"),
        "enable": "the control",
        "scratch": "0 before and after",
    }
    in_place = root.function == "isqrt"
    input_role = "the input, and afterwards the remainder" if in_place else "an input, unchanged"
    lines = [f"{_TITLES[root.function]} by qrisp-nrsqrt. Index 0 is the least significant bit."]
    start = 0
    for register in circuit.qregs:
        end = start + register.size - 1
        qubits = f"qubit {start}" if start == end else f"qubits {start}-{end}"
        lines.append(f"{register.name} ({qubits}): {roles.get(register.name, input_role)}")
        start = end + 1
    if signed:
        subject = "Each coordinate" if root.takes_vector else "The radicand"
        lines.append(f"{subject} is in two's complement, with the sign as its last qubit.")
    return lines
