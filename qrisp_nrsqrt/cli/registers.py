"""The named registers of an exported circuit."""

from collections.abc import Mapping
from typing import TypeAlias

from qrisp import QuantumCircuit, QuantumVariable

#: The wires of each register, by name. A *wire* is the index of a qubit in the compiled circuit. An
#: export numbers its qubits register by register, in the order of this mapping.
Registers: TypeAlias = Mapping[str, list[int]]


def named_registers(
    compiled: QuantumCircuit, variables: Mapping[str, QuantumVariable]
) -> Registers:
    """Return one register for each variable, and the register ``scratch`` for the ancillas."""
    index = {qubit.identifier: wire for wire, qubit in enumerate(compiled.qubits)}
    registers = {
        name: [index[qubit.identifier] for qubit in variable]
        for name, variable in variables.items()
    }
    registers["scratch"] = sorted(set(index.values()).difference(*registers.values()))
    return {name: wires for name, wires in registers.items() if wires}


def export_indices(registers: Registers) -> list[int]:
    """Return, for each wire of the compiled circuit, the index of its qubit in the export."""
    order = [wire for wires in registers.values() for wire in wires]
    return sorted(range(len(order)), key=order.__getitem__)
