"""The numbers that a routine reads, and access to their bits by position.

A number is on qubits or is a classical constant. It has a bit at every position: the bits below its
lowest are 0, and the bits above its highest repeat its sign.
"""

from collections.abc import Iterator
from typing import TypeAlias

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.controlled_copies import copy, flip
from qrisp_nrsqrt.primitives.constants import Constant
from qrisp_nrsqrt.primitives.gates import Qubit, Register, length, when
from qrisp_nrsqrt.primitives.sizes import Format, Size, at_most, pytree


@pytree
class Operand:
    """A number on qubits, in two's complement. The sign qubit, if there is one, comes last."""

    qubits: Register
    form: Format

    @property
    def value(self) -> Register:
        """The register of the value bits, which are all the qubits except the sign."""
        return self.qubits[0 : self.form.bits] if self.form.signed else self.qubits

    @property
    def sign(self) -> Register | None:
        """The sign as a register of one qubit, or ``None`` if the number is unsigned."""
        return self.qubits[self.form.bits : self.form.bits + 1] if self.form.signed else None


@pytree
class ControlledConstant:
    """A number that equals ``constant`` where the control qubit is 1, and 0 elsewhere."""

    constant: Constant
    control: Qubit


Number: TypeAlias = Operand | Constant
#: Anything that ``adders.add_term`` can add.
Term: TypeAlias = Number | ControlledConstant


def _bit_source(number: Term, position: Size) -> Iterator[Qubit | None]:
    """Yield the qubit that holds the number's bit at this position.

    For a bit that is known to be 1 this yields ``None``, and for a bit that is known to be 0 it
    yields nothing. It is a generator because under Jasp the caller's gates have to run inside
    ``when``.
    """
    if isinstance(number, Constant):
        yield from when(number.bit(position))
    elif isinstance(number, ControlledConstant):
        for _ in when(number.constant.bit(position)):
            yield number.control
    else:
        form = number.form
        i = position - form.exponent
        for _ in when(i >= 0 if form.signed else (i >= 0) & (i < form.bits)):
            yield number.qubits[at_most(i, form.bits) if form.signed else i]


def xor_bit(number: Term, position: Size, *targets: Qubit) -> None:
    """XOR the number's bit at this position into each target."""
    for source in _bit_source(number, position):
        for target in targets:
            flip(source, target)


def and_bit(number: Term, position: Size, other: Qubit, target: Qubit) -> None:
    """Compute the AND of ``other`` and the number's bit at this position onto the clean target.

    That takes 1 AND, or none if the bit is known.
    """
    for source in _bit_source(number, position):
        copy(source, other, target)


def xor_bits(number: Term, lowest: Size, register: Register) -> None:
    """XOR the number's bits from the position ``lowest`` up into the register."""
    if not number:
        # The constant 0 needs no gate, and Jasp cannot trace a loop that has no gate in it.
        return
    for i in jrange(length(register)):
        xor_bit(number, lowest + i, register[i])
