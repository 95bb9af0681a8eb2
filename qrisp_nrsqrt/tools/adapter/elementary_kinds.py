"""Telling Qrisp's elementary gates and Toffoli gates apart, mostly by their names and angles."""

import numpy as np
from qrisp import ClControlledOperation, GidneyLogicalAND, HGate, JonesToffoli, Operation, U3Gate

from qrisp_nrsqrt.tools.adapter.lowering import MARKERS_BY_NAME, is_kept_whole

CNOT_NAMES = frozenset({"cx", "cy", "cz"})
MEASUREMENT_NAME = "measure"
#: The operations that cost no T gate and are not rotations.
NAMES_WITHOUT_T = CNOT_NAMES.union(MARKERS_BY_NAME, {"reset", "parity"})
#: What ``compile_mcm=True`` puts in place of an AND, its uncomputation and Jones's Toffoli gate.
#: These operations have no class of their own, so we know them by their names.
_TOFFOLIS_BY_NAME = {
    GidneyLogicalAND().recompile().name: 1,
    GidneyLogicalAND(inv=True).recompile().name: 0,
    JonesToffoli().recompile().name: 1,
}


def without_classical_control(gate: Operation) -> Operation:
    while isinstance(gate, ClControlledOperation):
        gate = gate.base_op
    return gate


def toffolis_in(gate: Operation) -> int | None:
    """Return 1 for a Toffoli gate or an AND, 0 for an AND's uncomputation, and otherwise ``None``.

    CCZ and a controlled swap need no case here, as each has a Toffoli gate in its definition.
    """
    gate = without_classical_control(gate)
    if isinstance(gate, GidneyLogicalAND):
        return 0 if gate.inv else 1
    if isinstance(gate, JonesToffoli) or (is_kept_whole(gate) and gate.num_qubits == 3):
        return 1
    return _TOFFOLIS_BY_NAME.get(gate.name)


def u3_angles(gate: Operation) -> list[float] | None:
    """Return theta, phi and lambda of a one-qubit gate, unless it is unknown or has a parameter."""
    if not isinstance(gate, U3Gate) or gate.abstract_params:
        return None
    return [float(angle) for angle in (gate.theta, gate.phi, gate.lam)]


def merging_error(gate: Operation) -> float:
    """Return the error that the angles may have because Qrisp has merged gates into this one.

    Qrisp merges gates into a u3 by multiplying their matrices, which early versions of Qrisp keep
    as complex64.
    """
    return _MERGING_ERROR if gate.name == "u3" else 0


_MERGING_ERROR = 16 * float(np.finfo(HGate().get_unitary().dtype).eps)
