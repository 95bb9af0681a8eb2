"""What a run ends with: the codes of its registers, and their probabilities."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeAlias, TypeVar

from qrisp_nrsqrt.simulation.state import FLOOR, State

#: Decoded, this many take about as much memory as the states may.
MAX_OUTCOMES = 2**23
#: Keeps noise from deciding the twelfth digit where the thirteenth is a final 5, as in 2**-18.
_PAST_A_TIE = 1 + 2**-43

#: A code for each register.
Codes: TypeAlias = tuple[int, ...]
_Label = TypeVar("_Label", bound=Hashable)


def probabilities(state: State, registers: Sequence[Sequence[int]]) -> list[tuple[Codes, float]]:
    """Of each outcome of the registers of slots, in the order of the codes."""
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
    return sorted(outcome for outcome in outcomes if outcome[1] >= FLOOR)


def most_likely_first(outcomes: Iterable[tuple[_Label, float]]) -> dict[_Label, float]:
    """To twelve digits, so that rounding neither shows nor decides the order."""
    summed: dict[_Label, float] = {}
    for label, probability in outcomes:
        summed[label] = summed.get(label, 0) + probability
    total = math.fsum(summed.values()) / _PAST_A_TIE
    rounded = [(label, float(f"{each / total:.12g}")) for label, each in summed.items()]
    return dict(sorted(rounded, key=lambda pair: -pair[1]))


def mask_of(state: State, slots: Iterable[int]) -> int:
    """The bits of a basis state that belong to the slots."""
    return sum({1 << state[slot] for slot in slots if slot in state})


def reader(state: State, slots: Sequence[int]) -> Callable[[int], int]:
    """From a basis state to a code. Bits that are equally far from their places move at once."""
    wires = [state.get(slot) for slot in slots]
    masks: dict[int, int] = {}
    for place, wire in enumerate(wires):
        if wire is not None:
            masks[wire - place] = masks.get(wire - place, 0) | 1 << place
    lift = len(wires)
    fields = [(lift + distance, mask) for distance, mask in masks.items()]
    return lambda bits: sum([bits << lift >> shift & mask for shift, mask in fields])
