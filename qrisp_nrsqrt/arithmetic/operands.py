"""The numbers that a stage reads: on qubits, or constant."""

from typing import TypeAlias

from qrisp import jrange

from qrisp_nrsqrt.primitives.constants import Constant
from qrisp_nrsqrt.primitives.gates import Qubit, Register, cx, length, when, x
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


Number: TypeAlias = Operand | Constant


def xor_bit(number: Number, position: Size, *targets: Qubit) -> None:
    """XOR the number's bit of the weight ``2**position`` into each target."""
    if isinstance(number, Constant):
        for _ in when(number.bit(position)):
            for target in targets:
                x(target)
        return
    form = number.form
    i = position - form.exponent
    for _ in when(i >= 0 if form.signed else (i >= 0) & (i < form.bits)):
        source = number.qubits[at_most(i, form.bits) if form.signed else i]
        for target in targets:
            cx(source, target)


def xor_bits(number: Number, lowest: Size, register: Register) -> None:
    """XOR the number's bits from the position ``lowest`` up into the register."""
    if not number:
        # Jasp cannot trace a loop with no gate in it.
        return
    for i in jrange(length(register)):
        xor_bit(number, lowest + i, register[i])
