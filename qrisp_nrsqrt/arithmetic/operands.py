"""The numbers that a stage reads: on qubits, or constant."""

from collections.abc import Iterator
from typing import TypeAlias

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.controlled_copies import copy, flip
from qrisp_nrsqrt.primitives.constants import Constant
from qrisp_nrsqrt.primitives.gates import Qubit, Register, length, when
from qrisp_nrsqrt.primitives.sizes import Format, Size, at_most, pytree


@pytree
class Operand:
    """A number on qubits, in two's complement."""

    qubits: Register
    form: Format

    @property
    def value(self) -> Register:
        return self.qubits[0 : self.form.bits] if self.form.signed else self.qubits

    @property
    def sign(self) -> Register | None:
        """One qubit, or ``None`` if it is unsigned."""
        return self.qubits[self.form.bits : self.form.bits + 1] if self.form.signed else None


@pytree
class ControlledConstant:
    """A constant where ``enable`` is 1, and 0 elsewhere."""

    constant: Constant
    control: Qubit


Number: TypeAlias = Operand | Constant
#: What an adder takes.
Term: TypeAlias = Number | ControlledConstant


def _bit_source(number: Term, position: Size) -> Iterator[Qubit | None]:
    """The qubit of the bit whose weight is ``2**position``: ``None`` for a 1, and none for a 0."""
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
    """XOR the number's bit of the weight ``2**position`` into each target."""
    for source in _bit_source(number, position):
        for target in targets:
            flip(source, target)


def and_bit(number: Term, position: Size, other: Qubit, target: Qubit) -> None:
    """Put that bit AND ``other`` on the clean target: 1 AND, or none for a constant."""
    for source in _bit_source(number, position):
        copy(source, other, target)


def xor_bits(number: Term, lowest: Size, register: Register) -> None:
    """XOR the number's bits from the position ``lowest`` up into the register."""
    if not number:
        # Jasp cannot trace a loop with no gate in it.
        return
    for i in jrange(length(register)):
        xor_bit(number, lowest + i, register[i])
