"""Writing a compiled circuit in the text format of Google's simulator ``kickmix``."""

import math
from collections.abc import Iterator, Sequence

from qrisp import QuantumCircuit

from qrisp_nrsqrt.cli.registers import Registers, export_indices
from qrisp_nrsqrt.tools.simulation.decomposition import Decomposer
from qrisp_nrsqrt.tools.simulation.steps import Kind, Step, Subroutine


def kickmix_text(compiled: QuantumCircuit, registers: Registers, comments: Sequence[str]) -> str:
    """Return the circuit as kickmix text, with ``comments`` at the top.

    Each AND is uncomputed by a measurement, whose result goes to the one-bit register ``outcome``.
    """
    qubits = [f"q{position}" for position in export_indices(registers)]
    members = {name: [qubits[wire] for wire in wires] for name, wires in registers.items()}
    if compiled.clbits:
        members["outcome"] = ["b0"]
    lines = [f"# {line}" for line in comments]
    for number, (name, register) in enumerate(members.items()):
        lines.append(f'REGISTER r{number} "{name}"')
        lines += [f"APPEND_TO_REGISTER {member} r{number}" for member in register]
    program = Decomposer().decompose(compiled.data, compiled.qubits + compiled.clbits)
    return "\n".join([*lines, *_lines(program, qubits + ["b0"] * len(compiled.clbits))])


def _lines(subroutine: Subroutine, names: Sequence[str]) -> Iterator[str]:
    """Yield the lines of a decomposed circuit or gate.

    Its steps refer to qubits and classical bits by index, or *slot*. ``names`` has the kickmix name
    of each slot. A ``RANDOMIZE_BIT`` step needs no line, because ``HMR`` already sets the bit.
    """
    for step in subroutine.steps:
        if step.kind is Kind.CALL:
            yield from _lines(step.detail.subroutine, [names[slot] for slot in step.detail.slots])
        elif step.kind is not Kind.RANDOMIZE_BIT:
            # A kickmix gate acts only where its controls are 1, so a control on 0 is flipped before
            # and after the gate.
            flips = [f"X {names[slot]}" for slot, value in step.controls if not value]
            yield from (*flips, *_operations(step, names), *flips)


def _operations(step: Step, names: Sequence[str]) -> list[str]:
    controls = [names[slot] for slot, _ in step.controls]
    match step.kind, len(controls):
        case Kind.X | Kind.AND, (0 | 1 | 2) as count:
            return [" ".join(["C" * count + "X", *controls, names[step.target]])]
        case Kind.UNCOMPUTE_AND, _:
            # HMR measures in the X basis and resets the qubit. R, below, only resets it.
            return [f"HMR {names[step.target]} b0", f"CZ {' '.join(controls)} if b0"]
        case Kind.FREE, _:
            return [f"R {names[step.target]}"]
        case Kind.PHASE, (1 | 2 | 3) as count if abs(step.detail) == math.pi:
            return [" ".join(["C" * (count - 1) + "Z", *controls])]
    raise ValueError("The circuit has a gate that kickmix lacks. Export it as OpenQASM.")
