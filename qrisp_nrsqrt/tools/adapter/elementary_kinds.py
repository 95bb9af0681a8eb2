"""Telling Qrisp's elementary gates apart, which only their names and their angles do."""

import numpy as np
from qrisp import ClControlledOperation, HGate, Operation, U3Gate

from qrisp_nrsqrt.tools.adapter.lowering import MARKERS_BY_NAME

CNOT_NAMES = frozenset({"cx", "cy", "cz"})
MEASUREMENT_NAME = "measure"
#: The operations that cost no T gate and are not rotations.
NAMES_WITHOUT_T = CNOT_NAMES.union(MARKERS_BY_NAME, {"reset", "parity"})


def without_classical_control(gate: Operation) -> Operation:
    while isinstance(gate, ClControlledOperation):
        gate = gate.base_op
    return gate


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
