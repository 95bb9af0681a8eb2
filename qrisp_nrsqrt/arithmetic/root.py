"""The integer square root: all steps of the recurrence, and the restoration of the remainder.

``step.py`` explains the recurrence. Here ``N`` is the radicand, and ``q = isqrt(N)`` has ``m``
bits. The kets show the registers ``work`` and ``root``. The AND counts hold for ``m > 1``, with no
control qubit and no radicand bits that are known to be 0.
"""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import Column, compute_carry, uncompute_carry
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import controlled_xor, flip, move
from qrisp_nrsqrt.arithmetic.step import Recurrence, RecurrenceStep, step_ands
from qrisp_nrsqrt.primitives.gates import Qubit, compute_and, cx, inverted, temporarily, when
from qrisp_nrsqrt.primitives.sizes import Size, at_most


def root_and_remainder(recurrence: Recurrence) -> None:
    """Compute ``|N>|0> -> |N - q*q>|q>``, with ``m(m+1)/2 + 2m - 1`` ANDs.

    A control qubit adds ``2m - 1`` ANDs.
    """
    find_root(recurrence)
    _restore_remainder(recurrence)


def find_root(recurrence: Recurrence) -> None:
    """Compute ``|N>|0> -> |N - (q|1)**2 mod 2**(m+1)>|q>``, with ``m(m+1)/2`` ANDs.

    The remainder is not restored, so it equals ``N - q*q`` only for an odd ``q``. It takes the low
    ``m + 1`` qubits of ``work``, and the others end clean.
    """
    _all_steps(recurrence, finish=True)


def find_root_keeping_last_carries(recurrence: Recurrence) -> None:
    """Compute the root as ``find_root`` does, but stop as soon as its last bit is known.

    The last step keeps its carries and writes no sum, so ``work`` holds garbage that only the
    inverse routine can use. In return, that inverse does not compute the last step's ANDs again.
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
    """Compute ``|N>|0> -> |N>|q>``, with ``m*m - 1`` ANDs.

    The last step only finds the sign of its sum, and leaves its window unchanged. The earlier steps
    are then uncomputed in a way that leaves the root in place, so the root needs no copy.

    ``work`` needs two ancillas, because the last step and the uncomputation do not move the
    window's top bit into ``root``, and so have one clean qubit fewer for their carries. A control
    qubit is not supported.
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
    """Apply step 0, and every later step except the last."""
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
    """Repeat the effect of ``root_only``'s forward steps, on a ``root`` that is already computed.

    ``work`` and the adder's operand change as they do in those steps. But each step computes its
    root bit on the window's top qubit, and resets that qubit with the known root bit. The inverse
    of this routine therefore restores the radicand and keeps the root.
    """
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
    """Add ``2q + 1`` to the remainder where the root ``q`` is even, with ``2m - 1`` ANDs.

    That turns ``N - (q + 1)**2`` into ``N - q*q``. For an even ``q``, the addend's two lowest bits
    are 01, and its higher bits are ``root[1:]``.
    """
    work, is_even, width = recurrence.work, recurrence.root[0], recurrence.width
    carry = recurrence.carries.after(step_ands, width, recurrence.control is not None)
    # Where the control is 0, the root is 0 and is not flipped, so nothing is added.
    with temporarily(flip, recurrence.control, is_even):
        # A one-bit root is even only for N = 0, whose remainder is -1: both bits are set.
        for _ in when(width == 1):
            cx(is_even, work[1])
        for _ in when(width > 1):
            compute_and(work[0], work[1], carry[0])
            _add_upper_root_bits(recurrence, is_even, carry)
            carry.uncompute_unless_kept(work[0], work[1], carry[0])
            controlled_xor(is_even, work[0], work[1], _restoration_ancilla(carry, width, 1))
        cx(is_even, work[0])


def _add_upper_root_bits(recurrence: Recurrence, is_even: Qubit, carry: Carries) -> None:
    """Add ``root[1:]`` and ``carry[0]`` to the remainder from its bit 2 up, where ``is_even`` is 1.

    The carries are computed without a control. Only the writing of each sum bit is controlled.
    """
    work, root, top = recurrence.work, recurrence.root, recurrence.width - 2

    def column(i: Size) -> Column:
        return root[i + 1], work[i + 2], carry[i], carry[i + 1]

    def write_bit(i: Size) -> None:
        # Here carry[i] holds the carry XOR the operand bit. XORing that into the remainder's bit
        # gives the sum bit.
        ancilla = _restoration_ancilla(carry, recurrence.width, i + 2)
        controlled_xor(is_even, carry[i], work[i + 2], ancilla)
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
    """Return the ancilla with which the restoration writes this bit of the remainder."""
    # Avoid the qubit that the next higher bit has just used, so that the first T gates of the two
    # ANDs can run in parallel.
    position = width - 2 + bit if carry.kept else at_most(bit, width - 1)
    return carry.skipping(position)
