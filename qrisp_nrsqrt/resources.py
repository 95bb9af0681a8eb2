"""Counting the gates of any circuit."""

import math
from dataclasses import dataclass

import numpy as np
from qrisp import (
    ClControlledOperation,
    HGate,
    Operation,
    QuantumArray,
    QuantumCircuit,
    QuantumSession,
    QuantumVariable,
    U3Gate,
)

from qrisp_nrsqrt.calls.circuit_checks import check_finite_angle, refuse_qiskit_circuit
from qrisp_nrsqrt.placement.collector import collector_paused
from qrisp_nrsqrt.placement.static.blocks import has_open_block

_CNOTS = frozenset({"cx", "cy", "cz"})
_NOT_ROTATIONS = _CNOTS.union(
    {"gphase", "measure", "reset", "barrier", "qb_alloc", "qb_dealloc", "parity"}
)
#: Relative, so that the tiny angles of a wide Fourier transform are not taken for 0.
_ANGLE_TOLERANCE = 1e-12
#: A few roundings of a float32.
_SINGLE_TOLERANCE = 4e-7
#: Qrisp merges gates into a u3 through their matrices, which early versions keep as complex64.
_MERGING_ERROR = 16 * float(np.finfo(HGate().get_unitary().dtype).eps)
#: In eighths of a turn. Without it, a huge angle would always be close enough.
_LARGEST_ERROR = 1e-4


@dataclass(frozen=True)
class Resources:
    """The frozen record that :func:`count_resources` returns.

    Attributes
    ----------
    qubits : int
        The width of the compiled circuit.
    t_count : int
        T gates and their inverses, with any rotation by an odd multiple of 45 degrees.
    t_depth : int
        The most T gates on any path through the circuit. ``rotations`` add nothing to it.
    cnot_count : int
        CX, CY and CZ gates, as Qrisp counts them: without those that a measurement switches.
    measurements : int
        Measurements, the ones that undo ANDs included.
    rotations : int
        All other gates that are not Clifford gates, and any gate of unknown kind. Each would need
        more T gates than ``t_count`` shows.

    Examples
    --------
    >>> from qrisp import QuantumCircuit
    >>> from qrisp_nrsqrt import count_resources
    >>> circuit = QuantumCircuit(1)
    >>> circuit.t(0)
    >>> circuit.rz(0.1, 0)
    >>> counted = count_resources(circuit)
    >>> counted.t_count, counted.rotations
    (1, 1)
    """

    qubits: int
    t_count: int
    t_depth: int
    cnot_count: int
    measurements: int
    rotations: int


def count_resources(
    circuit: QuantumCircuit | QuantumSession | QuantumVariable | QuantumArray,
    *,
    compile_mcm: bool = False,
) -> Resources:
    """Count the qubits and elementary gates of any Qrisp circuit.

    Python's garbage collector is paused meanwhile, and afterwards is as it was.

    Parameters
    ----------
    circuit : QuantumCircuit, QuantumSession, QuantumVariable or QuantumArray
        A circuit is counted as it is. A session, or the session of a variable, is compiled first.
    compile_mcm : bool
        Whether that compilation undoes ANDs by measurement.

    Returns
    -------
    Resources

    Raises
    ------
    TypeError
        If ``circuit`` is none of these.
    ValueError
        For a traced variable, a session inside a ``with`` block, or ``compile_mcm`` with a
        finished circuit.

    Examples
    --------
    >>> from qrisp import QuantumFloat
    >>> from qrisp_nrsqrt import count_resources, q_isqrt
    >>> root = q_isqrt(QuantumFloat(6))
    >>> count_resources(root, compile_mcm=True)
    Resources(qubits=10, t_count=44, t_depth=15, cnot_count=99, measurements=10, rotations=0)
    """
    with collector_paused():
        return _counted(_compiled(circuit, compile_mcm).transpile())


def _counted(flat: QuantumCircuit) -> Resources:
    operations = [instruction.op for instruction in flat.data]
    t_gates = [_t_gates(operation) for operation in operations]
    return Resources(
        qubits=flat.num_qubits(),
        t_count=sum(count or 0 for count in t_gates),
        t_depth=flat.depth(lambda operation: _t_gates(operation) or 0, transpile=False),
        cnot_count=sum(operation.name in _CNOTS for operation in operations),
        measurements=sum(_unconditional(operation).name == "measure" for operation in operations),
        rotations=t_gates.count(None),
    )


def _compiled(circuit: object, compile_mcm: bool) -> QuantumCircuit:
    if isinstance(circuit, QuantumVariable | QuantumArray):
        circuit = circuit.qs
        if not isinstance(circuit, QuantumSession):
            raise ValueError(
                "A traced variable has no circuit yet. Use qrisp.count_ops, or count the circuit "
                "from make_jaspr(...)(...).to_qc(...)."
            )
    if isinstance(circuit, QuantumSession):
        if has_open_block(circuit):
            raise ValueError("The session has an open environment. Count after the with block.")
        compiled: QuantumCircuit = circuit.compile(compile_mcm=compile_mcm)
        return compiled
    if not isinstance(circuit, QuantumCircuit):
        refuse_qiskit_circuit(circuit, "count")
        raise TypeError(
            f"Cannot count a {type(circuit).__name__}. Pass a Qrisp QuantumCircuit, "
            "QuantumSession, QuantumVariable or QuantumArray."
        )
    if compile_mcm:
        raise ValueError(
            "compile_mcm has no effect on a finished circuit. Pass the variable or session "
            "instead, or use qs.compile(compile_mcm=True)."
        )
    return circuit


def _unconditional(operation: Operation) -> Operation:
    while isinstance(operation, ClControlledOperation):
        operation = operation.base_op
    return operation


def _t_gates(operation: Operation) -> int | None:
    """The T gates in an elementary gate, or ``None`` if it is not in Clifford+T."""
    operation = _unconditional(operation)
    if operation.name in _NOT_ROTATIONS:
        return 0
    if not isinstance(operation, U3Gate) or operation.abstract_params:
        return None
    given = [float(angle) for angle in (operation.theta, operation.phi, operation.lam)]
    for angle in given:
        check_finite_angle(operation, angle)
    tolerance = _SINGLE_TOLERANCE if any(map(_was_single, given)) else _ANGLE_TOLERANCE
    noise = _MERGING_ERROR if operation.name == "u3" else 0
    theta, phi, lam = given
    tilt = _eighths(theta, tolerance, noise)
    if tilt is not None and tilt % 4 == 0:
        # With no tilt, or half a turn of it, the two Z rotations merge into one.
        angles = [phi + (lam if tilt % 8 == 0 else -lam)]
    else:
        angles = given
    eighths = [n for angle in angles if (n := _eighths(angle, tolerance, noise)) is not None]
    return sum(count % 2 for count in eighths) if len(eighths) == len(angles) else None


def _was_single(angle: float) -> bool:
    """Qrisp keeps no dtype, but an angle that was a float32 still has no more bits than one."""
    return 0 < abs(angle) < 2**100 and float(np.float32(angle)) == angle


def _eighths(angle: float, tolerance: float, noise: float) -> int | None:
    """The angle in whole eighths of a turn, if it is such a multiple."""
    eighths = angle / (math.pi / 4)
    nearest = round(eighths)
    allowed = min(tolerance * abs(nearest) + noise, _LARGEST_ERROR)
    return nearest if abs(eighths - nearest) <= allowed else None
