"""Gidney's ripple-carry adder (arXiv:1709.06648), by the column and whole.

The operand is only ever a control, so the root's own qubits can serve as the operand.
"""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.operands import xor_bit
from qrisp_nrsqrt.primitives.constants import Constant
from qrisp_nrsqrt.primitives.gates import (
    Qubit,
    Register,
    compute_and,
    cx,
    length,
    uncompute_and,
    when,
)
from qrisp_nrsqrt.primitives.sizes import Size, at_most

#: The operand's bit, the target's bit, the carry in and the carry out.
Column = tuple[Qubit, Qubit, Qubit, Qubit]


def raise_carry(column: Column) -> None:
    """Put the column's carry on the clean carry out: 1 AND.

    Leaves the target and the carry in XORed with the operand.
    """
    operand, target, carry_in, carry_out = column
    cx(operand, target)
    cx(operand, carry_in)
    compute_and(target, carry_in, carry_out)
    cx(operand, carry_out)


def clear_carry(column: Column, kept: bool) -> None:
    """Clear what ``raise_carry`` put on the carry out, unless it is ``kept``."""
    operand, target, carry_in, carry_out = column
    if not kept:
        cx(operand, carry_out)
        uncompute_and(target, carry_in, carry_out)


def write_sum(column: Column, kept: bool) -> None:
    """After ``raise_carry``: ``clear_carry``, restore the carry in, and write the sum bit."""
    operand, target, carry_in, _ = column
    clear_carry(column, kept)
    cx(operand, carry_in)
    cx(carry_in, target)


def add(target: Register, operand: Register, carry_in: Register, carries: Carries) -> None:
    """``target += operand + carry_in`` modulo ``2**k``, on ``k >= 1`` bits: ``k - 1`` ANDs.

    The operand has any length, and ``carry_in`` is one qubit. Both are left as they were.
    """
    top = length(target) - 1
    full_columns = at_most(length(operand), top)
    chain = carry_in + carries.block(top)

    def column(i: Size) -> Column:
        return operand[i], target[i], chain[i], chain[i + 1]

    for i in jrange(full_columns):
        raise_carry(column(i))
    for i in jrange(full_columns, top):
        compute_and(target[i], chain[i], chain[i + 1])
    cx(chain[top], target[top])
    for _ in when(length(operand) > top):
        cx(operand[top], target[top])
    for from_top in jrange(top - full_columns):
        i = top - 1 - from_top
        carries.clear(target[i], chain[i], chain[i + 1])
        cx(chain[i], target[i])
    for from_top in jrange(full_columns):
        write_sum(column(full_columns - 1 - from_top), carries.kept)


def add_constant(
    target: Register, constant: Constant, lowest: Size, carry_in: Register, carries: Carries
) -> None:
    """``add`` for the constant's bits from the position ``lowest`` up, which take no qubit."""
    top = length(target) - 1
    chain = carry_in + carries.block(top)
    for i in jrange(top):
        xor_bit(constant, lowest + i, target[i], chain[i])
        compute_and(target[i], chain[i], chain[i + 1])
        xor_bit(constant, lowest + i, chain[i + 1])
    cx(chain[top], target[top])
    xor_bit(constant, lowest + top, target[top])
    for from_top in jrange(top):
        i = top - 1 - from_top
        if not carries.kept:
            xor_bit(constant, lowest + i, chain[i + 1])
            uncompute_and(target[i], chain[i], chain[i + 1])
        xor_bit(constant, lowest + i, chain[i])
        cx(chain[i], target[i])


def add_flipped(target: Register, operand: Register, flag: Register, carries: Carries) -> None:
    """Add ``operand`` where the one qubit of ``flag`` is 0, else ``2**len(operand) - operand``.

    It is ``add`` with the operand flipped by the flag, and the flag as carry in.
    """

    def flip_operand() -> None:
        for i in jrange(length(operand)):
            cx(flag[0], operand[i])

    flip_operand()
    add(target, operand, flag, carries)
    flip_operand()
