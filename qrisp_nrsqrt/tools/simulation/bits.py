"""The bit runner, which runs gates that create no superposition on many basis states at once.

Each basis state is a *row*. A *wire* is an ``int`` whose bit ``k`` is the value of one qubit in row
``k``, so one integer operation applies a gate to all rows.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qrisp_nrsqrt.tools.simulation.faults import Cause, DirtyQubit, LastCall
from qrisp_nrsqrt.tools.simulation.steps import Kind, Step

#: A code with more bits does not fit an ``int64``, and is held as a Python ``int``.
MAX_INT64_BITS = 63


class BitRunner:
    """Runs steps that create no superposition. Every measurement and reset must find 0."""

    def __init__(self, slots: int, rows: int) -> None:
        self.wires = [0] * slots
        self._rows, self._ones = rows, (1 << rows) - 1
        #: The phases are kept in two parts. ``_signs`` is the mask of the rows that have had an odd
        #: number of rotations by pi, and ``_angles`` has each row's sum of all other rotations.
        self._signs, self._angles = 0, np.zeros(rows)
        self._last_call: LastCall = None

    @property
    def phases(self) -> NDArray[Any]:
        return np.asarray(self._angles + math.pi * _unpacked(self._signs, self._rows))

    def run(self, steps: Iterable[Step], slots: Sequence[int]) -> None:
        wires, ones = self.wires, self._ones
        for kind, controls, target, detail in steps:
            if kind is Kind.CALL:
                self._last_call = (detail.name, True) if detail.name else self._last_call
                self.run(detail.subroutine.steps, [slots[slot] for slot in detail.slots])
                self._last_call = (detail.name, False) if detail.name else self._last_call
                continue
            active = ones
            for slot, value in controls:
                wire = wires[slots[slot]] if value else wires[slots[slot]] ^ ones
                active = wire if active is ones else active & wire
            if kind is Kind.PHASE:
                self._add_phase(active, math.remainder(detail, math.tau))
                continue
            target = slots[target]
            held = wires[target]
            if kind is Kind.X:
                wires[target] = held ^ active if held else active
            elif kind is Kind.UNCOMPUTE_AND and held == active:
                wires[target] = 0
            elif kind is Kind.AND and not held:
                wires[target] = active
            elif dirty_rows := {Kind.UNCOMPUTE_AND: held ^ active, Kind.AND: held}.get(
                kind, held & active
            ):
                raise DirtyQubit(Cause(kind, target, self._last_call), dirty_rows)

    def _add_phase(self, active: int, angle: float) -> None:
        if abs(angle) == math.pi:
            self._signs ^= active
        elif active:
            self._angles += angle * _unpacked(active, self._rows)


def to_wires(codes: NDArray[Any], size: int) -> list[int]:
    """Convert a code for each row to ``size`` wires, lowest bit first, in two's complement."""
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
    """Return the code of each row. The first wire is the lowest bit."""
    is_wide = len(wires) > MAX_INT64_BITS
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
