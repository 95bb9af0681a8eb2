"""Gate and qubit counts, all taken by one counter from compiled circuits."""

from contextlib import nullcontext
from dataclasses import dataclass

import qrisp
from qrisp import GidneyLogicalAND, PTControlledOperation, QuantumBool, QuantumFloat, control, z

from qrisp_nrsqrt import Resources, count_resources, isqrt_scope, q_isqrt

WIDTHS = (4, 8, 16, 32, 64)
#: The oracle takes the root, flips the phase of the odd ones, and undoes the root.
USES = ("plain", "controlled", "oracle")


@dataclass(frozen=True)
class Row:
    n: int
    circuit: str
    toffolis: int
    unitary: Resources
    measured: Resources


def count_toffolis(circuit):
    """An AND and its undoing count as one, and an X with k controls as k - 1."""
    total = 0
    for operation in (step.op for step in circuit.data):
        if isinstance(operation, GidneyLogicalAND):
            total += not operation.inv
        elif isinstance(operation, PTControlledOperation) and operation.base_operation.name == "x":
            total += len(operation.controls) - 1
        elif operation.definition is not None:
            total += count_toffolis(operation.definition)
    return total


def session_cost(session):
    both_forms = (count_resources(session, compile_mcm=mcm) for mcm in (False, True))
    return count_toffolis(session), *both_forms


def _root(function, n, use):
    radicand = QuantumFloat(n)
    with control(QuantumBool()) if use == "controlled" else nullcontext():
        return function(radicand)


def our_cost(n, use):
    if use != "oracle":
        return session_cost(_root(q_isqrt, n, use).qs)
    radicand = QuantumFloat(n)
    with isqrt_scope(radicand) as (root, _):
        z(root[0])
    return session_cost(radicand.qs)


def qrisp_cost(n, use):
    try:
        root = _root(qrisp.q_isqrt, n, use)
    except OverflowError:
        return None
    if use != "oracle":
        return session_cost(root.qs)
    # It raises under conjugate and uncomputation, so its compiled circuit is inverted instead.
    # It has no AND, so both forms are the same.
    forward = root.qs.compile()
    oracle = forward.copy()
    oracle.z(next(qubit for qubit in oracle.qubits if qubit.identifier == root[0].identifier))
    oracle.extend(forward.inverse())
    counted = count_resources(oracle)
    return count_toffolis(oracle), counted, counted


#: Each gives the Toffolis and the resources of both forms, or None if it has no such circuit.
CONTENDERS = {"qrisp-nrsqrt": our_cost, "Qrisp": qrisp_cost}


def rows(use, contenders):
    costs = ((n, name, cost(n, use)) for n in WIDTHS for name, cost in contenders.items())
    return [Row(n, name, *cost) for n, name, cost in costs if cost is not None]
