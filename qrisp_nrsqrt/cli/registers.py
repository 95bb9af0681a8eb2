"""The named registers of an export."""

from collections.abc import Mapping
from typing import TypeAlias

from qrisp import QuantumCircuit, QuantumVariable

#: The compiled circuit's wires in each register. An export numbers its qubits in this order.
Registers: TypeAlias = Mapping[str, list[int]]


def named_registers(
    compiled: QuantumCircuit, variables: Mapping[str, QuantumVariable]
) -> Registers:
    """Every other qubit is in ``ancillas``."""
    index = {qubit.identifier: wire for wire, qubit in enumerate(compiled.qubits)}
    wires = {name: [index[qubit.identifier] for qubit in own] for name, own in variables.items()}
    wires["scratch"] = sorted(set(index.values()).difference(*wires.values()))
    return {name: own for name, own in wires.items() if own}


def positions(registers: Registers) -> list[int]:
    """The export's qubit for each wire."""
    order = [wire for own in registers.values() for wire in own]
    return sorted(range(len(order)), key=order.__getitem__)
