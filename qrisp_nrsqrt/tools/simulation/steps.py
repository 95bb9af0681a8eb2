"""The steps into which every Qrisp operation is decomposed, and which the runners execute.

A *slot* is the index of a qubit or a classical bit within one circuit or gate definition.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

#: Pairs of a slot and a value. A step acts on the basis states in which these controls are
#: *satisfied*, which means that every slot has the value that it is paired with.
Controls: TypeAlias = tuple[tuple[int, bool], ...]


class Kind(Enum):
    """What a step does, and what its ``detail`` holds."""

    #: An X gate with any number of controls.
    X = auto()
    #: A phase rotation by the angle ``detail``, where the controls are satisfied. It has no target.
    PHASE = auto()
    #: An uncontrolled ``u3`` gate with the angles ``detail``. No other gate adds basis states.
    ROTATE = auto()
    #: An AND, whose target must be 0 beforehand. In a run without checks, ``detail`` has the steps
    #: of Qrisp's definition, which are run if the target is wrong.
    AND = auto()
    #: The uncomputation of an AND, whose target must be 0 afterwards. ``detail`` is as for ``AND``.
    UNCOMPUTE_AND = auto()
    #: The deallocation of the target, which must be 0.
    FREE = auto()
    #: The end of an oracle, at which a target that is neither an input nor a result must be 0.
    END_CLEAN = auto()
    #: A measurement of the target into the classical bit whose slot is ``detail``.
    MEASURE = auto()
    #: A reset of the target to 0.
    RESET = auto()
    #: A measurement-based uncomputation, joined from the four steps in ``detail``. If the target
    #: does not hold the AND of the controls, the four steps are run one by one instead.
    MEASURE_AND = auto()
    #: The outcome of a measurement-based uncomputation. The target is a classical bit, which
    #: becomes uniformly random.
    RANDOMIZE_BIT = auto()
    #: A call of a subroutine. ``detail`` is a ``SubroutineCall``.
    CALL = auto()


class Step(NamedTuple):
    kind: Kind
    controls: Controls = ()
    target: int = -1
    detail: Any = None


class Subroutine(NamedTuple):
    """The steps of one circuit or gate definition, on slots of its own."""

    steps: Sequence[Step]
    #: The number of steps after every call has been inlined.
    size: int
    #: Whether every step maps a basis state to a single basis state, so that it can run on bits.
    is_classical: bool

    @classmethod
    def of(cls, steps: Sequence[Step]) -> "Subroutine":
        inner = [step.detail.subroutine for step in steps if step.kind is Kind.CALL]
        branches = any(step.kind in _BRANCHING for step in steps)
        return cls(
            steps,
            len(steps) + sum(each.size - 1 for each in inner),
            not branches and all(each.is_classical for each in inner),
        )


class SubroutineCall(NamedTuple):
    subroutine: Subroutine
    #: The caller's slot for each slot of the subroutine.
    slots: Sequence[int]
    #: If a public function of this package placed the gate, its name, which error messages show.
    name: str | None = None


_BRANCHING = Kind.ROTATE, Kind.MEASURE_AND, Kind.RANDOMIZE_BIT
