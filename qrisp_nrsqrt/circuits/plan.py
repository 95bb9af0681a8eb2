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
from qrisp_nrsqrt.primitives.sizes import STATIC, Size, at_least, at_most, is_zero, pytree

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
        self.vacant: Register | None = None
        self._adder_ands: list[Callable[[], Size]] = []

    @property
    def ands(self) -> Size:
        """The ANDs of the adders so far, at most."""
        return sum(count() for count in self._adder_ands)

    @abstractmethod
    def new_qubits(self, size: Size) -> Register: ...

    def join(self, *parts: Register) -> Register:
        """The first part has the low bits."""
        return reduce(add, [part for part in parts if not is_zero(length(part))] or [[]])

    def take(self, size: Size) -> Register:
        """Clean qubits, which are the taker's until it vacates them."""
        if is_zero(size):
            return []
        if self.vacant is None:
            return self.new_qubits(size)
        vacant, count = self.vacant, length(self.vacant)
        reused = at_most(size, count)
        self.vacant = vacant[reused:count]
        return self.join(vacant[0:reused], self.new_qubits(size - reused))

    def vacate(self, clean: Register | None) -> None:
        if clean is not None:
            self.vacant = clean if self.vacant is None else self.join(self.vacant, clean)

    def keep_last(self, count: Size) -> None:
        """Hand out no more the qubits that were vacated last."""
        if self.vacant is not None:
            self.vacant = self.vacant[0 : length(self.vacant) - count]

    def carries(
        self, at_once: Size, in_all: Callable[[], Size] | None = None, idle: Register | None = None
    ) -> Carries:
        """The carries of the next action alone. It may also use the clean register ``idle``.

        ``in_all`` counts the ANDs of an action with several adders, and is traced only if needed.
        """
        count = in_all or (lambda: at_once)
        self._adder_ands.append(count)
        if self.keeps_carries:
            return Carries(self.take(count()), kept=True)
        if is_zero(at_once):
            return Carries([])
        qubits = self.take(at_once if idle is None else at_least(at_once - length(idle), 0))
        self.vacate(qubits)
        return Carries(qubits if idle is None else self.join(qubits, idle))

    def run(self, stage: Callable[..., None], *args: object, inverse: bool = False) -> None:
        self.actions.append(Action(stage, args, inverse))

    def undo(self, actions: Sequence[Action]) -> None:
        self.actions += [replace(each, inverse=not each.inverse) for each in reversed(actions)]

    @contextmanager
    def undoing(self, start: int = 0) -> Iterator[None]:
        """After the block, undo the actions that came before it, from number ``start`` on."""
        earlier = self.actions[start:]
        yield
        self.undo(earlier)

    @contextmanager
    def all_hold(self, controls: Sequence[Control]) -> Iterator[Qubit | None]:
        """Yield an enable qubit that is 1 where every control has its value, if there are any.

        Takes one AND and one qubit for each control after the first.
        """
        start, enable = len(self.actions), None
        for qubit, value in controls:
            if not value:
                self.run(x, qubit)
            if enable is None:
                enable = qubit
            else:
                both = self.take(1)[0]
                self.run(compute_and, enable, qubit, both)
                enable = both
        with self.undoing(start):
            yield enable
