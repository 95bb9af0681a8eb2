"""Running classical steps on many basis states at once.

A wire is an ``int`` whose bit ``k`` is the wire's value in row ``k``.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qrisp_nrsqrt.simulation.faults import Cause, DirtyQubit, Place
from qrisp_nrsqrt.simulation.steps import Kind, Step

#: An integer of more bits is held as a Python ``int``.
MOST_MACHINE_BITS = 63


class BitRunner:
    """A measurement or a reset has to find 0."""

    def __init__(self, slots: int, rows: int) -> None:
        self.wires = [0] * slots
        self._rows, self._ones = rows, (1 << rows) - 1
        #: The rows that have turned by pi, and the sum of all other turns.
        self._signs, self._turns = 0, np.zeros(rows)
        self._place: Place = None

    @property
    def phases(self) -> NDArray[Any]:
        return np.asarray(self._turns + math.pi * _unpacked(self._signs, self._rows))

    def run(self, steps: Iterable[Step], slots: Sequence[int]) -> None:
        wires, ones = self.wires, self._ones
        for kind, controls, target, detail in steps:
            if kind is Kind.CALL:
                self._place = (detail.name, True) if detail.name else self._place
                self.run(detail.block.steps, [slots[slot] for slot in detail.slots])
                self._place = (detail.name, False) if detail.name else self._place
                continue
            acting = ones
            for slot, value in controls:
                wire = wires[slots[slot]] if value else wires[slots[slot]] ^ ones
                acting = wire if acting is ones else acting & wire
            if kind is Kind.PHASE:
                self._turn(acting, math.remainder(detail, math.tau))
                continue
            target = slots[target]
            held = wires[target]
            if kind is Kind.FLIP:
                wires[target] = held ^ acting if held else acting
            elif kind is Kind.UNCOMPUTE_AND and held == acting:
                wires[target] = 0
            elif kind is Kind.AND and not held:
                wires[target] = acting
            elif dirt := {Kind.UNCOMPUTE_AND: held ^ acting, Kind.AND: held}.get(
                kind, held & acting
            ):
                raise DirtyQubit(Cause(kind, target, self._place), dirt)

    def _turn(self, acting: int, angle: float) -> None:
        if abs(angle) == math.pi:
            self._signs ^= acting
        elif acting:
            self._turns += angle * _unpacked(acting, self._rows)


def to_wires(codes: NDArray[Any], size: int) -> list[int]:
    """A wire for each of their lowest bits. A negative code is in two's complement."""
    if codes.dtype == object:
        length = -(-size // 8)
        raw = b"".join((code % 256**length).to_bytes(length, "little") for code in codes)
        octets = np.frombuffer(raw, np.uint8).reshape(-1, length)
    else:
        octets = codes.astype("<i8").view(np.uint8).reshape(-1, 8)
    columns = np.ascontiguousarray(octets[:, : -(-size // 8)].T)
    packed = (np.packbits(columns[i // 8] & 1 << i % 8, bitorder="little") for i in range(size))
    return [int.from_bytes(each.tobytes(), "little") for each in packed]


def from_wires(wires: Sequence[int], rows: int, signed: bool = False) -> NDArray[Any]:
    """The code of each row."""
    is_wide = len(wires) > MOST_MACHINE_BITS
    octets = np.zeros((rows, -(-len(wires) // 8) if is_wide else 8), np.uint8)
    for first in range(0, len(wires), 8):
        own = enumerate(wires[first : first + 8])
        octets[:, first // 8] = sum(_unpacked(wire, rows) * (1 << i) for i, wire in own)
    if is_wide:
        codes = np.array([int.from_bytes(row.tobytes(), "little") for row in octets], object)
    else:
        codes = octets.view("<i8").ravel()
    sign = 1 << len(wires) - 1
    return (codes ^ sign) - sign if signed else codes


def _unpacked(wire: int, rows: int) -> NDArray[Any]:
    octets = np.frombuffer(wire.to_bytes(-(-rows // 8), "little"), np.uint8)
    return np.unpackbits(octets, count=rows, bitorder="little")
