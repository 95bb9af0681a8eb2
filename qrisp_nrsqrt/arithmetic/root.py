"""The integer root: the steps of the recurrence put together, and the restoration.

The AND counts are for ``m > 1`` root bits, no enable and no known zeros.
"""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import Column, compute_carry, uncompute_carry
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import controlled_xor, flip, move
from qrisp_nrsqrt.arithmetic.step import Recurrence, RecurrenceStep, step_ands
from qrisp_nrsqrt.primitives.gates import Qubit, compute_and, cx, inverted, temporarily, when
from qrisp_nrsqrt.primitives.sizes import Size, at_most


def root_and_remainder(recurrence: Recurrence) -> None:
    """``|N>|0> -> |N - q*q>|q>`` with ``q = isqrt(N)``: ``m(m+1)/2 + 2m - 1`` ANDs.

    An enable adds ``2m - 1``.
    """
    find_root(recurrence)
    _restore_remainder(recurrence)


def find_root(recurrence: Recurrence) -> None:
    """``|N>|0> -> |N - (q|1)**2 mod 2**(m+1)>|q>``: ``m(m+1)/2`` ANDs.

    The rest of ``work`` is clean on exit.
    """
    _all_steps(recurrence, finish=True)


def find_root_keeping_last_carries(recurrence: Recurrence) -> None:
    """``find_root``, but the last step keeps its carries and writes no sums.

    So ``work`` is good only for the inverse, which then repeats no AND of that step.
    """
    _all_steps(recurrence, finish=False)


def _all_steps(recurrence: Recurrence, finish: bool) -> None:
    _leading_steps(recurrence)
    for _ in when(recurrence.width > 1):
        last = RecurrenceStep(recurrence, recurrence.width - 1)
        last.update_operand()
        move(recurrence.control, last.top, last.root_bit)
        last.compute_carries()
        last.write_root_bit(last.root_bit)
        if finish:
            last.write_sums()
        last.restore_root_bits()


def root_only(recurrence: Recurrence) -> None:
    """``|N>|0> -> |N>|isqrt(N)>``: ``m*m - 1`` ANDs. Takes two clean spares and no enable.

    The last step only compares. The others are then undone from the root, with no copy of it.
    """
    _leading_steps(recurrence)
    for _ in when(recurrence.width > 1):
        last = RecurrenceStep(recurrence, recurrence.width - 1)
        last.update_operand()
        cx(last.top, last.root_bit)
        with temporarily(last.compute_carries):
            last.write_root_bit(last.root_bit)
    with inverted():
        _replay_leading_steps(recurrence)


def _leading_steps(recurrence: Recurrence) -> None:
    """The first step, and every later one but the last."""
    first = RecurrenceStep(recurrence, 0)
    first.begin_decrement()
    first.compute_pair_carry(first.root_bit, padded=recurrence.padded)
    first.finish_decrement()
    for k in jrange(1, recurrence.width - 1):
        step = RecurrenceStep(recurrence, k)
        step.update_operand()
        move(recurrence.control, step.top, step.root_bit)
        step.add(step.root_bit)


def _replay_leading_steps(recurrence: Recurrence) -> None:
    """What ``root_only`` does to ``work`` and the operand, given the finished root."""
    first = RecurrenceStep(recurrence, 0)
    first.begin_decrement()
    first.finish_decrement()
    for k in jrange(1, recurrence.width - 1):
        step = RecurrenceStep(recurrence, k)
        step.update_operand()
        step.add(step.top)
        cx(step.root_bit, step.top)
    for _ in when(recurrence.width > 1):
        RecurrenceStep(recurrence, recurrence.width - 1).update_operand()


def _restore_remainder(recurrence: Recurrence) -> None:
    """Where the root ``q`` is even, add ``2q + 1`` to the remainder: ``2m - 1`` ANDs."""
    work, is_even, width = recurrence.work, recurrence.root[0], recurrence.width
    carry = recurrence.carries.after(step_ands, width, recurrence.control is not None)
    with temporarily(flip, recurrence.control, is_even):
        # With one root bit, an even root has left the remainder -1: both bits are set.
        for _ in when(width == 1):
            cx(is_even, work[1])
        for _ in when(width > 1):
            compute_and(work[0], work[1], carry[0])
            _add_upper_root_bits(recurrence, is_even, carry)
            carry.uncompute_unless_kept(work[0], work[1], carry[0])
            controlled_xor(is_even, work[0], work[1], _restoration_ancilla(carry, width, 1))
        cx(is_even, work[0])


def _add_upper_root_bits(recurrence: Recurrence, is_even: Qubit, carry: Carries) -> None:
    """Where ``is_even``, add ``root[1:]`` and carry 0 to the remainder from its bit 2 up.

    The carries are those of the plain sum. Only the writing of each bit is controlled.
    """
    work, root, top = recurrence.work, recurrence.root, recurrence.width - 2

    def column(i: Size) -> Column:
        return root[i + 1], work[i + 2], carry[i], carry[i + 1]

    def write_bit(i: Size) -> None:
        controlled_xor(
            is_even, carry[i], work[i + 2], _restoration_ancilla(carry, recurrence.width, i + 2)
        )
        cx(root[i + 1], carry[i])

    for i in jrange(top):
        compute_carry(column(i))
    cx(root[top + 1], carry[top])
    write_bit(top)
    for from_top in jrange(top):
        i = top - 1 - from_top
        uncompute_carry(column(i), carry.kept)
        cx(root[i + 1], work[i + 2])
        write_bit(i)


def _restoration_ancilla(carry: Carries, width: Size, bit: Size) -> Carries:
    """The spare with which the restoration writes this bit of the remainder."""
    # One that the bit above has not just used lets the first T gates overlap.
    position = width - 2 + bit if carry.kept else at_most(bit, width - 1)
    return carry.skipping(position)
