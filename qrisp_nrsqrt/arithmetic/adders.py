"""Gidney's ripple-carry adder (arXiv:1709.06648), as single columns and as whole adders.

A *column* is one bit of an addition. It adds an operand bit ``a``, a target bit ``t`` and a carry
in ``c``. Its carry out is the majority of the three, which takes one AND::

    carry out = a XOR ((t XOR a) AND (c XOR a))
    sum bit   = t XOR a XOR c

An adder computes the carries from the lowest column up. On the way back down it uncomputes each
carry and writes that column's sum bit onto the target.

A column uses its operand bit only as a control qubit. So the square root can use the root bits that
it has found so far as the operand, without copying them.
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

#: The qubits of one column: the operand bit, the target bit, the carry in and the carry out.
Column = tuple[Qubit, Qubit, Qubit, Qubit]


def compute_carry(column: Column) -> None:
    """Compute the column's carry out onto its clean qubit, with 1 AND.

    The target bit and the carry in are left XORed with the operand bit.
    """
    operand, target, carry_in, carry_out = column
    cx(operand, target)
    cx(operand, carry_in)
    compute_and(target, carry_in, carry_out)
    cx(operand, carry_out)


def uncompute_carry(column: Column, kept: bool) -> None:
    """Reset the carry out that ``compute_carry`` wrote, unless carries are ``kept``."""
    operand, target, carry_in, carry_out = column
    if not kept:
        cx(operand, carry_out)
        uncompute_and(target, carry_in, carry_out)


def write_sum(column: Column, kept: bool) -> None:
    """Finish a column after ``compute_carry``.

    This uncomputes the carry out unless it is ``kept``, restores the carry in, and leaves the sum
    bit on the target.
    """
    operand, target, carry_in, _ = column
    uncompute_carry(column, kept)
    cx(operand, carry_in)
    cx(carry_in, target)


def add(target: Register, operand: Register, carry_in: Register, carries: Carries) -> None:
    """Compute ``target += operand + carry_in`` modulo ``2**k``, with ``k - 1`` ANDs.

    The target has ``k >= 1`` qubits, the unsigned operand has any length, and ``carry_in`` is one
    qubit. The operand and the carry in are unchanged afterwards.
    """
    top = length(target) - 1
    full_columns = at_most(length(operand), top)
    chain = carry_in + carries.register(top)

    def column(i: Size) -> Column:
        return operand[i], target[i], chain[i], chain[i + 1]

    for i in jrange(full_columns):
        compute_carry(column(i))
    # Above the operand, a column only propagates the carry.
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
    """Add a term and a carry in to the target as ``add`` does, with the term's sign extended.

    ``target[0]`` lines up with the term's bit at the position ``lowest``. The term's bits are only
    XORed into other qubits, so a constant needs no qubit of its own. Under Jasp each such XOR is
    inside a classical condition that is evaluated at run time. The square roots use ``add``, which
    avoids those conditions.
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
    """Add a term as ``add_term`` does, but with no carry in, which saves that qubit."""
    end = length(target)
    for _ in when(end > 1):
        and_bit(term, lowest, target[0], carries[0])
        add_term(target[1:end], term, lowest + 1, carries.register(1), carries.skipping(1))
        if not carries.kept:
            with inverted():
                and_bit(term, lowest, target[0], carries[0])
    xor_bit(term, lowest, target[0])


def replace_by_difference(
    number: Number, lowest: Size, total: Register, ancilla: Register | None, carries: Carries
) -> None:
    """Replace the ``n``-bit ``total`` by ``v - total`` modulo ``2**n``, with ``n - 2`` ANDs.

    The integer ``v`` consists of the bits of ``number`` from the position ``lowest`` up. The
    routine computes ``~total + v + 1``. The carry out of the lowest column is then
    ``~total[0] OR v[0]``, which needs no AND in the two cases that are allowed:

    - ``number`` is a constant, and ``ancilla`` is one clean qubit that holds this carry.
    - ``ancilla`` is ``None``, and ``v`` is even. The flipped ``total[0]`` is itself the carry.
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
    """Add the operand to the target where ``flag`` is 0, and its complement where ``flag`` is 1.

    ``flag`` is one qubit. The complement is ``2**len(operand) - operand``, which equals
    ``~operand + 1``. So the flag flips the operand and also serves as the carry in, and the routine
    takes no more ANDs than ``add``.
    """

    def flip_operand() -> None:
        for i in jrange(length(operand)):
            cx(flag[0], operand[i])

    flip_operand()
    add(target, operand, flag, carries)
    flip_operand()
