"""A circuit as a list of stages, with the qubits that they take. It places no gate by itself."""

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

#: A qubit, and the value at which it lets a circuit act.
Control: TypeAlias = tuple[Qubit, bool]


@pytree
class Action:
    """One call of a stage, or its inverse."""

    stage: Callable[..., None] = field(metadata=STATIC)
    args: tuple[object, ...]
    inverse: bool = field(default=False, metadata=STATIC)

    def place(self) -> None:
        with inverted() if self.inverse else nullcontext():
            self.stage(*self.args)


class Plan(ABC):
    """Collects actions, and hands out clean qubits: vacated ones first, then new ones."""

    def __init__(self) -> None:
        #: Whether the adders keep their carries until they are undone. The circuit decides.
        self.keeps_carries = False
        self.actions: list[Action] = []
        #: Qubits that are clean after the actions so far, and that no one has taken.
        self.free_qubits: Register | None = None
        self._adder_ands: list[Callable[[], Size]] = []

    @property
    def ands(self) -> Size:
        """The ANDs of the adders so far, at most."""
        return sum(count() for count in self._adder_ands)

    @abstractmethod
    def new_qubits(self, size: Size) -> Register: ...

    def join(self, *parts: Register) -> Register:
        """The first part has the low bits."""
        return reduce(add, [part for part in parts if not is_known_zero(length(part))] or [[]])

    def allocate(self, size: Size) -> Register:
        """Clean qubits, which are the taker's until it vacates them."""
        if is_known_zero(size):
            return []
        if self.free_qubits is None:
            return self.new_qubits(size)
        free_qubits, count = self.free_qubits, length(self.free_qubits)
        reused = at_most(size, count)
        self.free_qubits = free_qubits[reused:count]
        return self.join(free_qubits[0:reused], self.new_qubits(size - reused))

    def release(self, clean: Register | None) -> None:
        if clean is not None:
            self.free_qubits = (
                clean if self.free_qubits is None else self.join(self.free_qubits, clean)
            )

    def withhold_last_released(self, count: Size) -> None:
        """Hand out no more the qubits that were vacated last."""
        if self.free_qubits is not None:
            self.free_qubits = self.free_qubits[0 : length(self.free_qubits) - count]

    def carries(
        self,
        at_once: Size,
        count_all: Callable[[], Size] | None = None,
        borrowable: Register | None = None,
    ) -> Carries:
        """The carries of the next action alone. It may also use the clean register ``idle``.

        ``in_all`` counts the ANDs of an action with several adders, and is traced only if needed.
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
        self.actions.append(Action(routine, args, inverse))

    def uncompute(self, actions: Sequence[Action]) -> None:
        self.actions += [replace(each, inverse=not each.inverse) for each in reversed(actions)]

    @contextmanager
    def uncomputing(self, start: int = 0) -> Iterator[None]:
        """After the block, undo the actions that came before it, from number ``start`` on."""
        earlier = self.actions[start:]
        yield
        self.uncompute(earlier)

    @contextmanager
    def combined_control(self, controls: Sequence[Control]) -> Iterator[Qubit | None]:
        """Yield an enable qubit that is 1 where every control has its value, if there are any.

        Takes one AND and one qubit for each control after the first.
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
