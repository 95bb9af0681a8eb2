"""Running a Qrisp circuit of bit flips on basis states, many at once, with no code of the package.

A wire is an ``int`` whose bit ``k`` is the wire's value in case ``k``.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import and_, or_
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from qrisp import PTControlledOperation, QuantumCircuit, QuantumVariable, Qubit


class FaultyCircuit(RuntimeError):
    """The circuit misuses a qubit, or does more than flip bits."""


def run_on_bits(
    circuit: QuantumCircuit,
    inputs: Sequence[tuple[QuantumVariable, ArrayLike]],
    outputs: Sequence[QuantumVariable],
) -> list[NDArray[Any]]:
    """From the raw bits of each input in each case, as an integer, to those of each output.

    Every qubit that is no input or output must end clean.
    """
    sizes = [variable.size for variable in [*outputs, *(variable for variable, _ in inputs)]]
    dtype = object if max(sizes) > 62 else np.int64
    start: dict[Qubit, int] = {}
    for variable, given in inputs:
        codes = np.asarray(given, dtype=dtype)
        start |= {qubit: _packed(codes >> i & 1) for i, qubit in enumerate(variable[:])}
    ends = [qubit for variable in outputs for qubit in variable[:]]
    bits = (_unpacked(wire, len(codes)) for wire in _run(circuit, start, ends, len(codes)))
    return [
        reduce(or_, [next(bits).astype(dtype) << i for i in range(variable.size)])
        for variable in outputs
    ]


def _packed(bits: NDArray[Any]) -> int:
    return int.from_bytes(np.packbits(bits.astype(bool), bitorder="little").tobytes(), "little")


def _unpacked(wire: int, cases: int) -> NDArray[Any]:
    octets = np.frombuffer(wire.to_bytes(-(-cases // 8), "little"), np.uint8)
    return np.unpackbits(octets, count=cases, bitorder="little")


def _run(
    circuit: QuantumCircuit, inputs: Mapping[Qubit, int], outputs: Iterable[Qubit], cases: int
) -> list[int]:
    # By name, as a compiled circuit has qubits of its own.
    index = {qubit.identifier: i for i, qubit in enumerate(circuit.qubits)}
    start = {index[qubit.identifier]: wire for qubit, wire in inputs.items()}
    ends = [index[qubit.identifier] for qubit in outputs]
    steps = [(step.op, [index[q.identifier] for q in step.qubits]) for step in circuit.data]
    # A wire may serve as an ancilla before its variable is allocated on it.
    last_alloc = {on[0]: at for at, (op, on) in enumerate(steps) if op.name == "qb_alloc"}
    loads = {last_alloc[i]: wire for i, wire in start.items()}

    wires, ones = [0] * len(index), (1 << cases) - 1
    for position, (operation, on) in enumerate(steps):
        _apply(operation, on, wires, ones)
        if position in loads:
            wires[on[0]] = loads[position]
    kept = {*start, *ends}
    if dirty := [name for name, i in index.items() if wires[i] and i not in kept]:
        raise FaultyCircuit(f"The qubits {dirty} end dirty.")
    return [wires[i] for i in ends]


def _apply(operation: Any, on: Sequence[int], wires: list[int], ones: int) -> None:
    name, target = operation.name, on[-1]
    is_controlled = isinstance(operation, PTControlledOperation)
    is_and = "gidney_mcx" in name and not is_controlled
    if name in ("qb_alloc", "qb_dealloc"):
        if wires[target]:
            raise FaultyCircuit(f"{name} of a dirty qubit.")
    elif name == "x":
        wires[target] ^= ones
    elif is_and or (is_controlled and operation.base_operation.name == "x"):
        states = zip(on, operation.ctrl_state, strict=False)
        flips = reduce(and_, [wires[i] if state == "1" else wires[i] ^ ones for i, state in states])
        if is_and and wires[target] != (flips if name.endswith("_inv") else 0):
            raise FaultyCircuit("There is an AND, or the uncomputation of one, on a wrong target.")
        wires[target] ^= flips
    elif operation.definition is None:
        raise FaultyCircuit(f"{name} is not a classical gate.")
    else:
        inner = dict(zip(map(id, operation.definition.qubits), on, strict=True))
        for step in operation.definition.data:
            _apply(step.op, [inner[id(qubit)] for qubit in step.qubits], wires, ones)
