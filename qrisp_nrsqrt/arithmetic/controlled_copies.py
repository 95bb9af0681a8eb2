"""Copies and moves, and those that depend on an enable qubit. An enable of ``None`` is on."""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.primitives.gates import Qubit, Register, compute_and, cx, length, x


def flip(enable: Qubit | None, target: Qubit) -> None:
    """``target ^= enable``."""
    if enable is None:
        x(target)
    else:
        cx(enable, target)


def flip_register(register: Register) -> None:
    for i in jrange(length(register)):
        x(register[i])


def spread_first(register: Register) -> None:
    """XOR its first qubit into each of the others, as to extend a sign."""
    for i in jrange(1, length(register)):
        cx(register[0], register[i])


def copy(enable: Qubit | None, source: Qubit, target: Qubit) -> None:
    """Copy ``source`` onto the clean ``target`` where enabled: 1 AND, or none if always."""
    if enable is None:
        cx(source, target)
    else:
        compute_and(enable, source, target)


def copy_register(enable: Qubit | None, source: Register, target: Register) -> None:
    for i in jrange(length(source)):
        copy(enable, source[i], target[i])


def move(enable: Qubit | None, source: Qubit, target: Qubit) -> None:
    """``copy``, and clear the source where enabled."""
    copy(enable, source, target)
    cx(target, source)


def move_register(enable: Qubit, source: Register, target: Register) -> None:
    """``move`` each bit. The inverse leaves ``source`` alone where not enabled."""
    for i in jrange(length(source)):
        move(enable, source[i], target[i])


def xor_enabled(enable: Qubit, source: Qubit, target: Qubit, spare: Carries) -> None:
    """``target ^= enable AND source`` for any target: 1 AND, on the first of the carries."""
    compute_and(enable, source, spare[0])
    cx(spare[0], target)
    spare.clear(enable, source, spare[0])


def xor_register(enable: Qubit, source: Register, target: Register, spare: Register) -> None:
    """``xor_enabled`` for each bit, on one spare that is clean afterwards."""
    for i in jrange(length(source)):
        xor_enabled(enable, source[i], target[i], Carries(spare))
