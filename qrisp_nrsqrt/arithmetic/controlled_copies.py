"""Copies and moves, and those that depend on an enable qubit. An enable of ``None`` is on."""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.primitives.gates import Qubit, Register, compute_and, cx, length, x


def flip(control: Qubit | None, target: Qubit) -> None:
    """``target ^= enable``."""
    if control is None:
        x(target)
    else:
        cx(control, target)


def flip_register(register: Register) -> None:
    for i in jrange(length(register)):
        x(register[i])


def fan_out_first(register: Register) -> None:
    """XOR its first qubit into each of the others, as to extend a sign."""
    for i in jrange(1, length(register)):
        cx(register[0], register[i])


def copy(control: Qubit | None, source: Qubit, target: Qubit) -> None:
    """Copy ``source`` onto the clean ``target`` where enabled: 1 AND, or none if always."""
    if control is None:
        cx(source, target)
    else:
        compute_and(control, source, target)


def copy_register(control: Qubit | None, source: Register, target: Register) -> None:
    for i in jrange(length(source)):
        copy(control, source[i], target[i])


def move(control: Qubit | None, source: Qubit, target: Qubit) -> None:
    """``copy``, and clear the source where enabled."""
    copy(control, source, target)
    cx(target, source)


def move_register(control: Qubit, source: Register, target: Register) -> None:
    """``move`` each bit. The inverse leaves ``source`` alone where not enabled."""
    for i in jrange(length(source)):
        move(control, source[i], target[i])


def controlled_xor(control: Qubit, source: Qubit, target: Qubit, ancilla: Carries) -> None:
    """``target ^= enable AND source`` for any target: 1 AND, on the first of the carries."""
    compute_and(control, source, ancilla[0])
    cx(ancilla[0], target)
    ancilla.uncompute_unless_kept(control, source, ancilla[0])


def controlled_xor_register(
    control: Qubit, source: Register, target: Register, ancilla: Register
) -> None:
    """``xor_enabled`` for each bit, on one spare that is clean afterwards."""
    for i in jrange(length(source)):
        controlled_xor(control, source[i], target[i], Carries(ancilla))
