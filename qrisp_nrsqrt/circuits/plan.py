"""A circuit as a list of routines with the qubits that they act on.

Writing a plan applies no gate. So the qubits and ANDs of a circuit can be checked before anything
is built, and a part of the circuit can be uncomputed by listing its routines again in reverse.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import field, replace
from functools import reduce
from operator import add
from typing import TypeAlias

from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.primitives.gates import Qubit, Register, compute_and, inverted, length, x
from qrisp_nrsqrt.primitives.sizes import STATIC, Size, at_least, at_most, is_known_zero, pytree

#: A control qubit and its control state. The control is *on* where the qubit is in that state.
Control: TypeAlias = tuple[Qubit, bool]


@pytree
class Action:
    """One call of a routine, or the inverse of that call."""

    routine: Callable[..., None] = field(metadata=STATIC)
    args: tuple[object, ...]
    inverse: bool = field(default=False, metadata=STATIC)

    def place(self) -> None:
        """Apply the gates, in Qrisp or in the active sink."""
        with inverted() if self.inverse else nullcontext():
            self.routine(*self.args)


class Plan(ABC):
    """A list of actions, and an allocator for their ancillas.

    The allocator reuses released qubits before it asks for new ones. A subclass says what a new
    qubit is: a wire number in a static program, or part of a ``QuantumVariable`` under Jasp.
    """

    def __init__(self) -> None:
        #: Whether the adders keep their carries until the inverse pass. ``CircuitSpec.plan`` sets
        #: it.
        self.keeps_carries = False
        self.actions: list[Action] = []
        #: The ancillas that are clean after the actions so far, and that ``allocate`` may hand out.
        self.free_qubits: Register | None = None
        self._adder_ands: list[Callable[[], Size]] = []

    @property
    def ands(self) -> Size:
        """An upper bound on the ANDs of the adders that have been planned so far."""
        return sum(count() for count in self._adder_ands)

    @abstractmethod
    def new_qubits(self, size: Size) -> Register:
        """Return clean qubits that the plan has not used before."""

    def join(self, *parts: Register) -> Register:
        """Concatenate registers. The first part holds the lowest bits."""
        return reduce(add, [part for part in parts if not is_known_zero(length(part))] or [[]])

    def allocate(self, size: Size) -> Register:
        """Return clean qubits, which belong to the caller until it releases them."""
        if is_known_zero(size):
            return []
        if self.free_qubits is None:
            return self.new_qubits(size)
        free_qubits, count = self.free_qubits, length(self.free_qubits)
        reused = at_most(size, count)
        self.free_qubits = free_qubits[reused:count]
        return self.join(free_qubits[0:reused], self.new_qubits(size - reused))

    def release(self, clean: Register | None) -> None:
        """Let later actions reuse these qubits, which must be clean after the actions so far."""
        if clean is not None:
            self.free_qubits = (
                clean if self.free_qubits is None else self.join(self.free_qubits, clean)
            )

    def withhold_last_released(self, count: Size) -> None:
        """Keep later actions from reusing the ``count`` qubits that were released last."""
        if self.free_qubits is not None:
            self.free_qubits = self.free_qubits[0 : length(self.free_qubits) - count]

    def carries(
        self,
        at_once: Size,
        count_all: Callable[[], Size] | None = None,
        borrowable: Register | None = None,
    ) -> Carries:
        """Return the qubits for the next action's carries. Only that one action may use them.

        ``at_once`` is the most carries that one adder of the action needs. Unless carries are kept,
        that many qubits are enough. The clean register ``borrowable`` supplies as many as it can.
        The rest are allocated, and are already released when this method returns, because the
        action leaves them clean.

        Kept carries need a qubit for every AND. If the action has several adders, ``count_all``
        returns the ANDs of all of them. It is a function so that Jasp traces it only if needed.
        """
        count = count_all or (lambda: at_once)
        self._adder_ands.append(count)
        if self.keeps_carries:
            return Carries(self.allocate(count()), kept=True)
        if is_known_zero(at_once):
            return Carries([])
        qubits = self.allocate(
            at_once if borrowable is None else at_least(at_once - length(borrowable), 0)
        )
        self.release(qubits)
        return Carries(qubits if borrowable is None else self.join(qubits, borrowable))

    def append(self, routine: Callable[..., None], *args: object, inverse: bool = False) -> None:
        """Add the call ``routine(*args)``, or its inverse, to the end of the plan."""
        self.actions.append(Action(routine, args, inverse))

    def uncompute(self, actions: Sequence[Action]) -> None:
        """Append the inverses of these actions, in reverse order."""
        self.actions += [replace(each, inverse=not each.inverse) for each in reversed(actions)]

    @contextmanager
    def uncomputing(self, start: int = 0) -> Iterator[None]:
        """After the ``with`` body, uncompute what was in ``actions[start:]`` before the body."""
        earlier = self.actions[start:]
        yield
        self.uncompute(earlier)

    @contextmanager
    def combined_control(self, controls: Sequence[Control]) -> Iterator[Qubit | None]:
        """Yield one qubit that is 1 where all the controls are on, or ``None`` if there are none.

        Each control after the first takes one AND and one ancilla, which are uncomputed after the
        ``with`` body.
        """
        start, control = len(self.actions), None
        for qubit, value in controls:
            if not value:
                self.append(x, qubit)
            if control is None:
                control = qubit
            else:
                both = self.allocate(1)[0]
                self.append(compute_and, control, qubit, both)
                control = both
        with self.uncomputing(start):
            yield control
