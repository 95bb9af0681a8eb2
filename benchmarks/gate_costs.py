"""Gate and qubit counts, all taken by one counter from compiled circuits."""

from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial

import qrisp
from qrisp import QuantumVariable, control, z

from benchmarks.inputs import live_inputs
from qrisp_nrsqrt import Resources, count_resources, isqrt_scope, q_isqrt

WIDTHS = (4, 8, 16, 32, 64)
#: The oracle takes the root, flips the phase of the odd ones, and uncomputes the root.
USES = ("plain", "controlled", "oracle")


@dataclass(frozen=True)
class Row:
    #: The width, or the job where all rows have one width.
    n: int | str
    circuit: str
    toffolis: int
    #: None for a count from formulas.
    unitary: Resources | None
    measured: Resources | None


def toffolis_of(session):
    # As written, a wide mcx has its fewest Toffolis, however few qubits the compiler has free.
    return count_resources(session, compile=False, compile_mcm=True).toffolis


def session_cost(session):
    both_forms = (count_resources(session, compile_mcm=mcm) for mcm in (False, True))
    return toffolis_of(session), *both_forms


def _root(function, n, use):
    radicand, *controls = live_inputs(n, *[1] * (use == "controlled"))
    with control(controls[0][0]) if controls else nullcontext():
        return function(radicand)


def with_phase_and_uncomputation(result):
    """The session of an oracle on a result that Qrisp cannot uncompute, by inverting its gates."""
    forward = result.qs.compile()
    register = QuantumVariable(forward.num_qubits())
    wires = {qubit.identifier: own for qubit, own in zip(forward.qubits, register, strict=True)}
    steps = [step for step in forward.data if "alloc" not in step.op.name]
    for step in steps:
        register.qs.append(step.op, [wires[qubit.identifier] for qubit in step.qubits])
    z(wires[result[0].identifier])
    for step in reversed(steps):
        register.qs.append(step.op.inverse(), [wires[qubit.identifier] for qubit in step.qubits])
    return register.qs


def our_cost(n, use, method):
    if use != "oracle":
        return session_cost(_root(q_isqrt, n, use).qs) if method == "compact" else None
    [radicand] = live_inputs(n)
    with isqrt_scope(radicand, method=method) as (root, _):
        z(root[0])
    return session_cost(radicand.qs)


def qrisp_cost(n, use):
    try:
        root = _root(qrisp.q_isqrt, n, use)
    except OverflowError:
        return None
    return session_cost(with_phase_and_uncomputation(root) if use == "oracle" else root.qs)


#: Each gives the Toffolis and the resources of both forms, or None if it has no such circuit.
CONTENDERS = {
    "ours": partial(our_cost, method="compact"),
    "ours, low_t": partial(our_cost, method="low_t"),
    "Qrisp": qrisp_cost,
}


def rows(use, contenders, widths=WIDTHS):
    costs = ((n, name, cost(n, use)) for n in widths for name, cost in contenders.items())
    return [Row(n, name, *cost) for n, name, cost in costs if cost is not None]
