"""Reading the codes of some registers, and their probabilities, from a final state."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeAlias, TypeVar

from qrisp_nrsqrt.tools.simulation.state import OUTCOME_THRESHOLD, State

#: Once decoded, this many outcomes take about as much memory as the largest state.
MAX_OUTCOMES = 2**23
#: Probabilities are scaled by this before they are rounded to twelve digits. A probability such as
#: 2**-18 lies exactly halfway between two twelve-digit numbers, and without the scaling, the
#: simulator's rounding errors would decide which way it goes.
_TIE_BREAKER = 1 + 2**-43

#: A code for each register.
Codes: TypeAlias = tuple[int, ...]
_Label = TypeVar("_Label", bound=Hashable)


def probabilities(state: State, registers: Sequence[Sequence[int]]) -> list[tuple[Codes, float]]:
    """Return each outcome with its probability, sorted by code. A register is a list of slots."""
    mask = mask_of(state, [slot for slots in registers for slot in slots])
    found: dict[int, float] = defaultdict(float)
    for bits, amplitude in state.basis_states():
        found[bits & mask] += abs(amplitude) ** 2
        if len(found) > MAX_OUTCOMES:
            raise ValueError(
                f"The basis states give more than {MAX_OUTCOMES} outcomes, which is the limit. "
                "Measure fewer variables, or put fewer qubits in superposition."
            )
    columns = [map(reader(state, slots), found) for slots in registers]
    outcomes = zip(zip(*columns, strict=True), found.values(), strict=True)
    return sorted(outcome for outcome in outcomes if outcome[1] >= OUTCOME_THRESHOLD)


def most_likely_first(outcomes: Iterable[tuple[_Label, float]]) -> dict[_Label, float]:
    """Add up the probabilities of equal labels, and sort the labels by falling probability.

    The probabilities are rounded to twelve digits, so that the simulator's rounding errors neither
    show nor decide the order.
    """
    summed: dict[_Label, float] = {}
    for label, probability in outcomes:
        summed[label] = summed.get(label, 0) + probability
    total = math.fsum(summed.values()) / _TIE_BREAKER
    rounded = [(label, float(f"{each / total:.12g}")) for label, each in summed.items()]
    return dict(sorted(rounded, key=lambda pair: -pair[1]))


def mask_of(state: State, slots: Iterable[int]) -> int:
    """Return the mask of the bits of a basis state that belong to the slots."""
    return sum({1 << state[slot] for slot in slots if slot in state})


def reader(state: State, slots: Sequence[int]) -> Callable[[int], int]:
    """Return the function that extracts the code of the slots from a basis state.

    For speed, all bits that must move by the same distance share one shift and one mask.
    """
    wires = [state.get(slot) for slot in slots]
    masks: dict[int, int] = {}
    for position, wire in enumerate(wires):
        if wire is not None:
            masks[wire - position] = masks.get(wire - position, 0) | 1 << position
    lift = len(wires)
    fields = [(lift + distance, mask) for distance, mask in masks.items()]
    return lambda bits: sum([bits << lift >> shift & mask for shift, mask in fields])
