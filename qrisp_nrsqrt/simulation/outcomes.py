"""What a run ends with: the codes of its registers, and their probabilities."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

#: A code for each register.
Codes: TypeAlias = tuple[int, ...]
_Label = TypeVar("_Label", bound=Hashable)


def by_codes(
    by_wires: Mapping[int, float], registers: Sequence[Sequence[int | None]]
) -> list[tuple[Codes, float]]:
    """In the order of the codes. A register lists the wire of each bit, or ``None`` for a 0."""
    columns = [map(_reader(wires), by_wires) for wires in registers]
    return sorted(zip(zip(*columns, strict=True), by_wires.values(), strict=True))


def most_likely_first(outcomes: Iterable[tuple[_Label, float]]) -> dict[_Label, float]:
    """To twelve digits, so that rounding neither shows nor decides the order."""
    summed: dict[_Label, float] = {}
    for label, probability in outcomes:
        summed[label] = summed.get(label, 0) + probability
    total = math.fsum(summed.values())
    rounded = [(label, float(f"{each / total:.12g}")) for label, each in summed.items()]
    return dict(sorted(rounded, key=lambda pair: -pair[1]))


def _reader(wires: Sequence[int | None]) -> Callable[[int], int]:
    """It moves at once all the bits that are equally far from their places."""
    masks: dict[int, int] = {}
    for place, wire in enumerate(wires):
        if wire is not None:
            masks[wire - place] = masks.get(wire - place, 0) | 1 << place
    lift = len(wires)
    fields = [(lift + distance, mask) for distance, mask in masks.items()]
    return lambda bits: sum([bits << lift >> shift & mask for shift, mask in fields])
