"""Copying, moving and flipping qubits, with or without a control qubit.

A function whose ``control`` is ``None`` acts unconditionally.
"""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.primitives.gates import Qubit, Register, compute_and, cx, length, x
from qrisp_nrsqrt.primitives.sizes import Size, at_most


def flip(control: Qubit | None, target: Qubit) -> None:
    """Apply an X gate to the target where the control is 1."""
    if control is None:
        x(target)
    else:
        cx(control, target)


def flip_register(register: Register) -> None:
    for i in jrange(length(register)):
        x(register[i])


def fan_out_first(register: Register) -> None:
    """XOR the register's first qubit into each of the others, for example to extend a sign."""
    for i in jrange(1, length(register)):
        cx(register[0], register[i])


def extend_sign(total: Register, sign: Size, end: Size) -> None:
    """Copy the sign at the index ``sign`` onto the clean qubits above it, up to ``end``."""
    fan_out_first(total[at_most(sign, end - 1) : end])


def copy(control: Qubit | None, source: Qubit, target: Qubit) -> None:
    """Copy ``source`` onto the clean ``target`` where the control is 1. A control costs 1 AND."""
    if control is None:
        cx(source, target)
    else:
        compute_and(control, source, target)


def copy_register(control: Qubit | None, source: Register, target: Register) -> None:
    for i in jrange(length(source)):
        copy(control, source[i], target[i])


def move(control: Qubit | None, source: Qubit, target: Qubit) -> None:
    """Copy ``source`` onto the clean ``target`` and reset ``source``, where the control is 1."""
    copy(control, source, target)
    cx(target, source)


def move_register(control: Qubit, source: Register, target: Register) -> None:
    """Move each qubit of ``source`` onto the clean ``target`` where the control is 1.

    Where the control is 0, neither this routine nor its inverse changes ``source``, which may hold
    any value.
    """
    for i in jrange(length(source)):
        move(control, source[i], target[i])


def controlled_xor(control: Qubit, source: Qubit, target: Qubit, ancilla: Carries) -> None:
    """Compute ``target ^= control AND source`` for a target in any state.

    This has the effect of a Toffoli gate, but costs only 1 AND. The AND is computed on
    ``ancilla[0]``, and a CNOT takes it from there to the target.
    """
    compute_and(control, source, ancilla[0])
    cx(ancilla[0], target)
    ancilla.uncompute_unless_kept(control, source, ancilla[0])


def controlled_xor_register(
    control: Qubit, source: Register, target: Register, ancilla: Register
) -> None:
    """Apply ``controlled_xor`` to each bit. All bits share one ancilla, which ends clean."""
    for i in jrange(length(source)):
        controlled_xor(control, source[i], target[i], Carries(ancilla))
