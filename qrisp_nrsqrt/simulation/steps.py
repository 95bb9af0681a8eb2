"""The few kinds of step that the runners take.

A *slot* is the number of a qubit or a classical bit within one circuit or definition.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

#: Each slot, and the value at which it lets a step act.
Controls: TypeAlias = tuple[tuple[int, bool], ...]


class Kind(Enum):
    FLIP = auto()
    #: By the angle ``detail``, where the controls hold. It has no target.
    PHASE = auto()
    #: A ``u3`` with the angles ``detail`` and no control: the one kind that adds basis states.
    ROTATE = auto()
    #: For a run with no checks, ``detail`` has the steps that it takes on a wrong target.
    AND = auto()
    UNCOMPUTE_AND = auto()
    FREE = auto()
    #: The end of an oracle, for a qubit that is neither its input nor its result.
    END_CLEAN = auto()
    #: Onto the slot ``detail``.
    MEASURE = auto()
    RESET = auto()
    #: The steps ``detail``, which undo an AND by measurement if the target holds that AND.
    MEASURE_AND = auto()
    #: The classical bit of such a measurement becomes pure chance.
    RANDOMIZE_BIT = auto()
    #: ``detail`` is a ``SubroutineCall``.
    CALL = auto()


class Step(NamedTuple):
    kind: Kind
    controls: Controls = ()
    target: int = -1
    detail: Any = None


class Subroutine(NamedTuple):
    steps: Sequence[Step]
    #: Its steps, with those of every call inside.
    size: int
    #: Whether it takes each basis state to one other, step by step.
    is_classical: bool

    @classmethod
    def of(cls, steps: Sequence[Step]) -> "Subroutine":
        inner = [step.detail.block for step in steps if step.kind is Kind.CALL]
        branches = any(step.kind in _BRANCHING for step in steps)
        return cls(
            steps,
            len(steps) + sum(block.size - 1 for block in inner),
            not branches and all(block.is_classical for block in inner),
        )


class SubroutineCall(NamedTuple):
    block: Subroutine
    #: The caller's slot for each of the block's.
    slots: Sequence[int]
    #: The public name, if it is a call of ours.
    name: str | None = None


_BRANCHING = Kind.ROTATE, Kind.MEASURE_AND, Kind.RANDOMIZE_BIT
