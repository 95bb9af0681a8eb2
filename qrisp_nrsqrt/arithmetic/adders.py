"""Gidney's ripple-carry adder (arXiv:1709.06648), by the column and whole.

The operand is only ever a control, so the root's own qubits can serve as the operand.
"""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import flip_register
from qrisp_nrsqrt.arithmetic.operands import Number, Term, and_bit, xor_bit, xor_bits
from qrisp_nrsqrt.primitives.constants import Constant
from qrisp_nrsqrt.primitives.gates import (
    Qubit,
    Register,
    compute_and,
    cx,
    inverted,
    length,
    uncompute_and,
    when,
    x,
)
from qrisp_nrsqrt.primitives.sizes import Size, at_most

#: The operand's bit, the target's bit, the carry in and the carry out.
Column = tuple[Qubit, Qubit, Qubit, Qubit]


def compute_carry(column: Column) -> None:
    """Put the column's carry on the clean carry out: 1 AND.

    Leaves the target and the carry in XORed with the operand.
    """
    operand, target, carry_in, carry_out = column
    cx(operand, target)
    cx(operand, carry_in)
    compute_and(target, carry_in, carry_out)
    cx(operand, carry_out)


def uncompute_carry(column: Column, kept: bool) -> None:
    """Clear what ``raise_carry`` put on the carry out, unless it is ``kept``."""
    operand, target, carry_in, carry_out = column
    if not kept:
        cx(operand, carry_out)
        uncompute_and(target, carry_in, carry_out)


def write_sum(column: Column, kept: bool) -> None:
    """After ``raise_carry``: ``clear_carry``, restore the carry in, and write the sum bit."""
    operand, target, carry_in, _ = column
    uncompute_carry(column, kept)
    cx(operand, carry_in)
    cx(carry_in, target)


def add(target: Register, operand: Register, carry_in: Register, carries: Carries) -> None:
    """``target += operand + carry_in`` modulo ``2**k``, on ``k >= 1`` bits: ``k - 1`` ANDs.

    The operand has any length, and ``carry_in`` is one qubit. Both are left as they were.
    """
    top = length(target) - 1
    full_columns = at_most(length(operand), top)
    chain = carry_in + carries.register(top)

    def column(i: Size) -> Column:
        return operand[i], target[i], chain[i], chain[i + 1]

    for i in jrange(full_columns):
        compute_carry(column(i))
    for i in jrange(full_columns, top):
        compute_and(target[i], chain[i], chain[i + 1])
    cx(chain[top], target[top])
    for _ in when(length(operand) > top):
        cx(operand[top], target[top])
    for from_top in jrange(top - full_columns):
        i = top - 1 - from_top
        carries.uncompute_unless_kept(target[i], chain[i], chain[i + 1])
        cx(chain[i], target[i])
    for from_top in jrange(full_columns):
        write_sum(column(full_columns - 1 - from_top), carries.kept)


def add_term(
    target: Register, term: Term, lowest: Size, carry_in: Register, carries: Carries
) -> None:
    """``add`` for the term's bits from the position ``lowest`` up, with its sign extended.

    The term is only ever copied from, so a constant takes no qubit. Under Jasp each such copy is a
    condition, which ``add`` spares the roots.
    """
    top = length(target) - 1
    chain = carry_in + carries.register(top)
    for i in jrange(top):
        xor_bit(term, lowest + i, target[i], chain[i])
        compute_and(target[i], chain[i], chain[i + 1])
        xor_bit(term, lowest + i, chain[i + 1])
    cx(chain[top], target[top])
    xor_bit(term, lowest + top, target[top])
    for from_top in jrange(top):
        i = top - 1 - from_top
        if not carries.kept:
            xor_bit(term, lowest + i, chain[i + 1])
            uncompute_and(target[i], chain[i], chain[i + 1])
        xor_bit(term, lowest + i, chain[i])
        cx(chain[i], target[i])


def add_without_carry_in(target: Register, term: Term, lowest: Size, carries: Carries) -> None:
    """``add_term`` with no carry in, and so with no qubit for one."""
    end = length(target)
    for _ in when(end > 1):
        and_bit(term, lowest, target[0], carries[0])
        add_term(target[1:end], term, lowest + 1, carries.register(1), carries.skipping(1))
        if not carries.kept:
            with inverted():
                and_bit(term, lowest, target[0], carries[0])
    xor_bit(term, lowest, target[0])


def subtract_from(
    number: Number, lowest: Size, total: Register, ancilla: Register | None, carries: Carries
) -> None:
    """``total -> c - total`` on ``n`` bits, for the number's from ``lowest`` up: ``n - 2`` ANDs.

    That is ``~total + c + 1``, whose first carry needs no AND. It stands on the one clean ``spare``
    for a constant. With no spare it stands on the lowest bit itself, and ``c`` has to be even.
    """
    end = length(total)

    def toggle_first_carry() -> None:
        if ancilla is not None and isinstance(number, Constant):
            is_odd = number.bit(lowest)
            for _ in when(is_odd):
                x(ancilla[0])
            for _ in when(is_odd ^ True):
                cx(total[0], ancilla[0])

    for _ in when(end > 1):
        flip_register(total)
        toggle_first_carry()
        add_term(
            total[1:end], number, lowest + 1, total[0:1] if ancilla is None else ancilla, carries
        )
        toggle_first_carry()
        x(total[0])
    if ancilla is not None:
        xor_bits(number, lowest, total[0 : at_most(end, 1)])


def add_operand_or_complement(
    target: Register, operand: Register, flag: Register, carries: Carries
) -> None:
    """Add ``operand`` where the one qubit of ``flag`` is 0, else ``2**len(operand) - operand``.

    It is ``add`` with the operand flipped by the flag, and the flag as carry in.
    """

    def flip_operand() -> None:
        for i in jrange(length(operand)):
            cx(flag[0], operand[i])

    flip_operand()
    add(target, operand, flag, carries)
    flip_operand()
