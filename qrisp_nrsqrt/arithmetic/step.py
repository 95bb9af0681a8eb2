"""One step of the non-restoring recurrence.

Step ``k`` knows ``k`` root bits, ``q = 2p + b``. Its window is the remainder so far above two new
radicand bits, ``k + 3`` bits in all. It adds ``8p + 3`` where ``b`` is 0 and ``8(~p) + 3`` where
``b`` is 1. The next root bit is 1 unless the sum is negative.

The window moves down two bits a step and grows by one. So each step can move its top bit into
the root, and the qubits that this vacates hold the carries.
"""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import Column, compute_carry, write_sum
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import flip
from qrisp_nrsqrt.primitives.gates import Qubit, Register, compute_and, cx, inverted, when, x
from qrisp_nrsqrt.primitives.sizes import Condition, Size, choose, pytree, triangular_number


@pytree
class Recurrence:
    """The qubits of one square root with ``m = width`` root bits."""

    #: The radicand on ``2m`` qubits, then any spares.
    work: Register
    #: ``m`` clean qubits.
    root: Register
    width: Size
    #: Those that are not kept are ``work`` itself: its spares first, then the vacated qubits.
    #: That takes one spare, or ``m + 1`` with an enable.
    carries: Carries
    #: Whether the radicand's top bit is known to be 0.
    padded: Condition
    #: How many of its lowest bits are known to be 0. Not for use with an enable.
    zeros: Size | None = None
    #: Where this qubit is 0 the root stays 0, so every adder adds 0.
    control: Qubit | None = None


def step_ands(steps: Size, is_controlled: bool) -> Size:
    """The carries that the first ``steps`` steps can keep."""
    return triangular_number(steps) + (steps if is_controlled else 0)


class RecurrenceStep:
    """The gates of step ``k``: ``k + 1`` ANDs, less those on known zeros."""

    def __init__(self, recurrence: Recurrence, k: Size) -> None:
        self.work, self.root = recurrence.work, recurrence.root
        self.control = recurrence.control
        self.carry = recurrence.carries.after(step_ands, k, self.control is not None)
        self.k = k
        self.root_index = recurrence.width - 1 - k
        self.start = 2 * self.root_index
        self.root_bit = self.root[self.root_index]
        self.low, self.high = self.work[self.start], self.work[self.start + 1]
        self.borrow = self.low
        if self.control is not None:
            self.borrow = self.carry[k + 1 if self.carry.kept else recurrence.width]
        self.zeros = 0 if recurrence.zeros is None else recurrence.zeros - self.start

    @property
    def top(self) -> Qubit:
        """The window's top bit, from step 1 on."""
        return self.work[self.start + self.k + 2]

    # Adding 3 to the two new bits is a decrement, with a carry unless both are 0.

    def begin_decrement(self) -> None:
        x(self.low)
        x(self.high)
        if self.control is not None:
            compute_and(self.control, self.low, self.borrow)

    def compute_pair_carry(self, target: Qubit, *, padded: Condition = False) -> None:
        """Between ``open_pair`` and ``close_pair``: ``low OR high`` onto a clean target."""
        known_zeros = choose(padded, 1, self.zeros)
        for _ in when(known_zeros <= 0):
            compute_and(self.borrow, self.high, target)
        for _ in when(known_zeros > 0):
            cx(self.borrow, target)
            cx(self.high, target)
            x(target)
        flip(self.control, target)

    def finish_decrement(self) -> None:
        x(self.high)
        cx(self.borrow, self.high)
        if self.control is not None:
            self.carry.uncompute_unless_kept(self.control, self.low, self.borrow)
            x(self.low)
            cx(self.control, self.low)

    # The operand is p XOR b. It stays that way between steps, which halves its CNOTs.

    def update_operand(self) -> None:
        for _ in when(self.k > 1):
            change_of_b = self.operand(0)
            cx(self.previous_root_bit, change_of_b)
            for i in jrange(1, self.k - 1):
                cx(change_of_b, self.operand(i))

    def restore_root_bits(self) -> None:
        for i in jrange(self.k - 1):
            cx(self.previous_root_bit, self.operand(i))

    @property
    def previous_root_bit(self) -> Qubit:
        return self.root[self.root_index + 1]

    def operand(self, i: Size) -> Qubit:
        return self.root[self.root_index + 2 + i]

    # The addition: carries up, the top bit, and sums on the way down.

    def add(self, top: Qubit) -> None:
        """Add to the window, whose top bit is on ``top``. That qubit becomes the root bit."""
        self.compute_carries()
        self.write_root_bit(top)
        self.write_sums()

    def compute_carries(self) -> None:
        for _ in when(self.zeros < 2):
            self.begin_decrement()
            self.compute_pair_carry(self.carry[0])
            compute_and(self.carry[0], self.work[self.start + 2], self.carry[1])
        num_known = self._known_columns()
        for _ in when(num_known > 0):
            cx(self.operand(0), self.carry[2])
        for i in jrange(num_known, self.k - 1):
            compute_carry(self._column(i))

    def write_root_bit(self, top: Qubit) -> None:
        """The top column's sum is the sign, and the root bit is its inverse."""
        cx(self.carry[self.k], top)
        cx(self.previous_root_bit, top)
        flip(self.control, top)

    def write_sums(self) -> None:
        num_known = self._known_columns()
        for i in jrange(self.k - 1 - num_known):
            write_sum(self._column(self.k - 2 - i), self.carry.kept)
        for _ in when(num_known > 0):
            cx(self.operand(0), self.carry[2])
            cx(self.operand(0), self.work[self.start + 3])
        for _ in when(self.zeros < 2):
            third_bit = self.work[self.start + 2]
            self.carry.uncompute_unless_kept(self.carry[0], third_bit, self.carry[1])
            cx(self.carry[0], third_bit)
            if not self.carry.kept:
                with inverted():
                    self.compute_pair_carry(self.carry[0])
            self.finish_decrement()
        for _ in when(self.zeros >= 2):
            x(self.low)
            x(self.high)

    def _column(self, i: Size) -> Column:
        return self.operand(i), self.work[self.start + 3 + i], self.carry[i + 1], self.carry[i + 2]

    def _known_columns(self) -> Size:
        """After two pairs of zeros, column 0 holds a 1 and gets no carry: it needs no AND."""
        after_zeros = self.zeros >= 4
        return 0 if after_zeros is False else choose(after_zeros & (self.k > 1), 1, 0)
