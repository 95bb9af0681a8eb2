"""What Qrisp's compiler does with each kind of operation, so that we can count without it."""

import math
from enum import Enum, auto
from functools import cache

from qrisp import (
    ControlledOperation,
    GidneyLogicalAND,
    JonesToffoli,
    Operation,
    PTControlledOperation,
    QuantumCircuit,
    QuantumVariable,
    hybrid_mcx,
)

from qrisp_nrsqrt.adapter.probes import set_existing_attributes
from qrisp_nrsqrt.adapter.static.sessions import session_of
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION


class Marker(Enum):
    """The kinds of operation that have no definition and do not count as gates."""

    ALLOCATION = auto()
    DEALLOCATION = auto()
    #: The compiler drops a barrier, and a global phase involves no qubit.
    NOTHING = auto()


MARKERS_BY_NAME = {
    ALLOCATION: Marker.ALLOCATION,
    DEALLOCATION: Marker.DEALLOCATION,
    "barrier": Marker.NOTHING,
    "gphase": Marker.NOTHING,
}


def replacement(operation: Operation, compile_mcm: bool) -> QuantumCircuit | None:
    """Return the circuit that the compiler uses instead of the operation's definition, if any.

    The circuit has the operation's qubits first. Any further qubits and classical bits are its own.
    """
    if isinstance(operation, GidneyLogicalAND) and compile_mcm:
        return _measurement_based_and(operation.inv)
    if isinstance(operation, JonesToffoli) and compile_mcm:
        return _measurement_based_toffoli()
    is_mcx = isinstance(operation, ControlledOperation) and is_kept_whole(operation)
    if is_mcx and operation.num_qubits > 3 and getattr(operation, "method") == "auto":  # noqa: B009
        return _mcx_with_ancillas(operation.num_qubits - 1, compile_mcm)
    return None


def is_kept_whole(operation: Operation) -> bool:
    """Whether the compiler never looks into the definition, and so replaces nothing in it."""
    return isinstance(operation, PTControlledOperation) and operation.base_operation.name == "x"


def definition_key(definition: QuantumCircuit) -> tuple[int, ...]:
    """Return a key that the copies of a definition share, for as long as one of them is alive.

    An iteration copies an operation and its definition, but not the bits and instructions inside.
    """
    return tuple(map(id, (*definition.qubits, *definition.clbits, *definition.data)))


# A control on 0 adds only X gates, so the circuits below serve for every control state.


@cache
def _measurement_based_and(is_uncomputation: bool) -> QuantumCircuit:
    circuit: QuantumCircuit = GidneyLogicalAND(is_uncomputation).recompile().definition
    return circuit


@cache
def _measurement_based_toffoli() -> QuantumCircuit:
    circuit: QuantumCircuit = JonesToffoli().recompile().definition
    return circuit


@cache
def _mcx_with_ancillas(num_controls: int, compile_mcm: bool) -> QuantumCircuit:
    operands = QuantumVariable(num_controls + 1)
    session = session_of(operands)
    num_allocations = len(session.data)
    hybrid_mcx(operands[:-1], operands[-1], num_ancilla=math.inf, use_mcm=compile_mcm)
    circuit = QuantumCircuit()
    set_existing_attributes(circuit, qubits=[*session.qubits], data=session.data[num_allocations:])
    return circuit
