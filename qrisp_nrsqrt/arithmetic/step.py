"""One step of the non-restoring square root.

The recurrence reads the radicand two bits at a time from the top, and finds one root bit for each
pair. It starts with the root ``q = 0`` and the remainder ``r = 0``. Each step adds an *addend* to
the shifted remainder, and takes the next root bit from the sign of the new remainder::

    r = 4r + pair + (-(4q + 1) if r >= 0 else 4q + 3)
    q = 2q + (1 if r >= 0 else 0)

Afterwards ``q`` is the integer root of the number ``N`` that has been read so far, and
``r = N - (q|1)**2``, where ``q|1`` is ``q`` with its lowest bit set.

The radicand starts in the register ``work``, where the remainder gradually replaces it. The root
bits go into the register ``root``. In step ``k``, counted from 0, the new remainder fits in
``k + 3`` bits with its sign. So the step adds modulo ``2**(k+3)``, on a *window* of ``k + 3``
qubits of ``work``: the next pair, and above it the low ``k + 1`` bits of the old remainder.

Step 0 is simpler: it only subtracts 1 from the top pair, and its root bit is 1 unless that pair is
00. Each later step ``k`` starts with ``k`` root bits. Write them as ``q = 2p + b``, where the last
bit ``b`` is 1 exactly if ``r >= 0``. Where ``b`` is 0, the addend is ``8p + 3``. Where ``b`` is 1,
it is ``-8p - 5``, which is ``8(~p) + 3`` in two's complement. So the addend's bits are::

    bit of the window   k+2     k+1 ... 3     2   1   0
    bit of the addend    b       p XOR b      0   1   1

The top bit of the sum is the sign, whose inverse is the new root bit. No later step needs that bit
in ``work``. So the step first moves the window's top bit into ``root``, and computes the sign
there. The move leaves one more clean qubit at the top of ``work``. Step ``k`` needs ``k + 1``
carries, and has exactly that many clean qubits: one ancilla, and the ``k`` qubits that the steps
have freed. That holds if each step uncomputes its carries. With ``method="low_t"`` the carries are
*kept* instead: each gets a qubit of its own, and stays there until the whole root is uncomputed.
``carries.py`` explains what that saves.

Here is the root of 105 = 0b01101001. Brackets mark the window, and a dot is a clean qubit. ``c0``,
``c1``, ... are the qubits that held the step's carries, and are clean again::

    index in work     8  7  6  5  4  3  2  1  0     root

    step 0  before    . [0  1] 1  0  1  0  0  1     ....
            add -1       1  1
            after     .  0  0  1  0  1  0  0  1     1...    r = 0

    step 1  before    . [0  0  1  0] 1  0  0  1     1...
            add -5       1  0  1  1
            after    c0 c1  1  0  1  1  0  0  1     10..    r = -3

    step 2  before    .  . [1  0  1  1  0] 0  1     10..
            add 11          0  1  0  1  1
            after    c0 c1 c2  0  0  0  1  0  1     101.    r = 1

    step 3  before    .  .  . [0  0  0  1  0  1]    101.
            add -21            1  0  1  0  1  1
            after    c0 c1 c2 c3  1  0  0  0  0     1010    r = -16

The root is 0b1010 = 10, and ``r = 105 - 11**2``. The diagram shows the plain root bits. Between the
steps, the qubits of ``p`` really hold the adder's *operand*, ``p XOR b``: see ``update_operand``.

Under a control qubit, only three things are controlled: the move of the top bit, the addition of
the addend's two lowest bits, and the inversion of the sign. Where the control is 0 the root then
stays 0, so the whole addend is 0, and the adder's columns need no control.
"""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import Column, compute_carry, write_sum
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import flip
from qrisp_nrsqrt.primitives.gates import Qubit, Register, compute_and, cx, inverted, when, x
from qrisp_nrsqrt.primitives.sizes import Condition, Size, choose, pytree, triangular_number


@pytree
class Recurrence:
    """The qubits of one square root with ``m = width`` root bits, and what is known about them."""

    #: The radicand on ``2m`` qubits, followed by any clean ancillas.
    work: Register
    #: The ``m`` clean qubits that receive the root.
    root: Register
    width: Size
    #: The qubits for the carries. Unless carries are kept, this is ``Carries(work)``, which
    #: supplies first the ancillas at the top of ``work``, and then the qubits that the steps free.
    #: One ancilla is enough without a control. With a control it takes ``m + 1``, because no qubit
    #: is freed where the control is 0.
    carries: Carries
    #: Whether the radicand's top bit is known to be 0, as when it is padded to an even width.
    padded: Condition
    #: How many of the radicand's lowest bits are known to be 0. It must be ``None`` if there is a
    #: ``control``.
    zeros: Size | None = None
    #: Where this qubit is 0, the radicand is unchanged and the root stays 0.
    control: Qubit | None = None


def step_ands(steps: Size, is_controlled: bool) -> Size:
    """Return the most ANDs that the first ``steps`` steps keep, if carries are kept."""
    return triangular_number(steps) + (steps if is_controlled else 0)


class RecurrenceStep:
    """The gates of step ``k``, in parts that ``root.py`` combines.

    The step takes ``k + 1`` ANDs, or fewer if radicand bits are known to be 0. ``carry[j]`` is the
    carry into bit ``j + 2`` of the window.
    """

    def __init__(self, recurrence: Recurrence, k: Size) -> None:
        self.work, self.root = recurrence.work, recurrence.root
        self.control = recurrence.control
        self.carry = recurrence.carries.after(step_ands, k, self.control is not None)
        self.k = k
        self.root_index = recurrence.width - 1 - k
        # The index in ``work`` of the window's lowest bit.
        self.start = 2 * self.root_index
        self.root_bit = self.root[self.root_index]
        self.low, self.high = self.work[self.start], self.work[self.start + 1]
        # While the pair is decremented (see ``begin_decrement``), this qubit is 1 where the pair's
        # low bit borrows from its high bit.
        self.borrow = self.low
        if self.control is not None:
            self.borrow = self.carry[k + 1 if self.carry.kept else recurrence.width]
        # If positive, this many radicand bits from the window's lowest up are known to be 0.
        self.zeros = 0 if recurrence.zeros is None else recurrence.zeros - self.start

    @property
    def top(self) -> Qubit:
        """The window's top qubit, from step 1 on."""
        return self.work[self.start + self.k + 2]

    # The window's bits 0 and 1 are the new pair, and the addend there is always 3. Adding 3
    # decrements the pair modulo 4, and carries unless both bits are 0.

    def begin_decrement(self) -> None:
        """Invert both bits of the pair, and set ``borrow`` to ``control AND NOT low``."""
        x(self.low)
        x(self.high)
        if self.control is not None:
            compute_and(self.control, self.low, self.borrow)

    def compute_pair_carry(self, target: Qubit, *, padded: Condition = False) -> None:
        """Compute the pair's carry, ``control AND (low OR high)``, onto the clean target.

        Call this between ``begin_decrement`` and ``finish_decrement``. If either bit is known to be
        0 (the high bit if ``padded``, the low bit if ``zeros > 0``), the OR equals an XOR and takes
        no AND.
        """
        known_zeros = choose(padded, 1, self.zeros)
        for _ in when(known_zeros <= 0):
            compute_and(self.borrow, self.high, target)
        for _ in when(known_zeros > 0):
            cx(self.borrow, target)
            cx(self.high, target)
            x(target)
        flip(self.control, target)

    def finish_decrement(self) -> None:
        """Leave ``pair - 1`` modulo 4 on the pair, or the unchanged pair where the control is 0."""
        x(self.high)
        cx(self.borrow, self.high)
        if self.control is not None:
            self.carry.uncompute_unless_kept(self.control, self.low, self.borrow)
            x(self.low)
            cx(self.control, self.low)

    # The adder's operand is p XOR b, on the root's own qubits. Those qubits stay XORed with b
    # between the steps, which takes half the CNOTs of restoring them each time.

    def update_operand(self) -> None:
        """Turn the previous step's operand into this step's ``p XOR b``.

        The previous ``b`` is now the lowest bit of ``p``, so the lowest operand bit is the previous
        ``b`` XOR the new ``b``. The higher operand bits are still XORed with the previous ``b``.
        XORing the lowest operand bit into them replaces the previous ``b`` by the new one.
        """
        for _ in when(self.k > 1):
            change_of_b = self.operand(0)
            cx(self.previous_root_bit, change_of_b)
            for i in jrange(1, self.k - 1):
                cx(change_of_b, self.operand(i))

    def restore_root_bits(self) -> None:
        """Turn ``p XOR b`` back into ``p``, after the last step."""
        for i in jrange(self.k - 1):
            cx(self.previous_root_bit, self.operand(i))

    @property
    def previous_root_bit(self) -> Qubit:
        """The qubit of ``b``."""
        return self.root[self.root_index + 1]

    def operand(self, i: Size) -> Qubit:
        """Return bit ``i`` of ``p XOR b``, which is added to the window's bit ``i + 3``."""
        return self.root[self.root_index + 2 + i]

    # The addition computes the carries from the bottom up, then the top bit, and then the other sum
    # bits from the top down.

    def add(self, top: Qubit) -> None:
        """Add the addend. ``top`` holds the window's top bit before, and the new root bit after."""
        self.compute_carries()
        self.write_root_bit(top)
        self.write_sums()

    def compute_carries(self) -> None:
        """Compute ``carry[0]`` to ``carry[k]``. The first two stay 0 for a known 00 pair."""
        for _ in when(self.zeros < 2):
            self.begin_decrement()
            self.compute_pair_carry(self.carry[0])
            # The addend's bit 2 is 0, so that column only propagates the carry.
            compute_and(self.carry[0], self.work[self.start + 2], self.carry[1])
        num_known = self._known_columns()
        for _ in when(num_known > 0):
            cx(self.operand(0), self.carry[2])
        for i in jrange(num_known, self.k - 1):
            compute_carry(self._column(i))

    def write_root_bit(self, top: Qubit) -> None:
        """Turn the window's top bit into the root bit, which is the inverse of the sum's sign."""
        cx(self.carry[self.k], top)
        cx(self.previous_root_bit, top)
        flip(self.control, top)

    def write_sums(self) -> None:
        """Write the sum below the top bit, and uncompute the carries unless they are kept."""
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
        # A pair of known zeros becomes 00 + 11 = 11.
        for _ in when(self.zeros >= 2):
            x(self.low)
            x(self.high)

    def _column(self, i: Size) -> Column:
        """Return the adder's column ``i``, which is bit ``i + 3`` of the window."""
        return self.operand(i), self.work[self.start + 3 + i], self.carry[i + 1], self.carry[i + 2]

    def _known_columns(self) -> Size:
        """Return 1 if the adder's column 0 needs no AND, and 0 otherwise.

        If this pair and the previous pair were both zeros, the previous step has left a 1 in that
        column, and no carry comes in. The carry out is then a copy of the operand bit.
        """
        after_zeros = self.zeros >= 4
        return 0 if after_zeros is False else choose(after_zeros & (self.k > 1), 1, 0)
