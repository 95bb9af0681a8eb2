"""Assigning physical qubits to a summarised session, which gives its width and its depths.

A *wire* is a qubit or a classical bit as the circuit numbers it. A qubit's wire adds to the width
from its allocation to its deallocation. At its first gate, the wire takes the free physical qubit
with the smallest depth, and inherits that depth. So the T-depth and the Toffoli depth each describe
a circuit that really has this width.
"""

import heapq

from qrisp_nrsqrt.tools.adapter.lowering import Marker
from qrisp_nrsqrt.tools.counting.gate_counts import GateCounts
from qrisp_nrsqrt.tools.counting.summaries import Summary

# The state of a wire is its depth so far, or else one of these two negative numbers.
_UNALLOCATED, _UNTOUCHED = -2, -1


def width_and_depths(session: Summary) -> tuple[int, int, int]:
    """Return the width, the T-depth and the Toffoli depth."""
    # The first pass only finds the width. The other passes start with that many physical qubits, so
    # that an early wire can take an unused qubit instead of inheriting a used one's depth.
    first_pass = _Schedule(width=0, counts_toffolis=True)
    first_pass.run(session, [])
    by_t_gates = _Schedule(first_pass.width, counts_toffolis=False)
    by_t_gates.run(session, [])
    by_toffolis = _Schedule(first_pass.width, counts_toffolis=True)
    by_toffolis.run(session, [])
    return by_t_gates.width, by_t_gates.depth, by_toffolis.depth


class _Schedule:
    """One pass, whose depth is in T gates, or with ``counts_toffolis`` in whole Toffoli gates."""

    def __init__(self, width: int, counts_toffolis: bool) -> None:
        self.width = width
        self.depth = 0
        self._counts_toffolis = counts_toffolis
        self._num_allocated = 0
        #: A heap with the depth of each physical qubit that no wire has taken.
        self._free = [0] * width

    def run(self, summary: Summary, states: list[int]) -> None:
        """Schedule the summary's gates, and update ``states`` in place.

        ``states`` has the state of each wire that the caller passes in. The summary may have more
        wires than that, such as the ancillas of an ``mcx``, and those are local to it.
        """
        states += [_UNALLOCATED] * (summary.num_qubits - len(states))
        states += [0] * (summary.num_qubits + summary.num_clbits - len(states))
        counts_toffolis = self._counts_toffolis
        for entry, wires in summary.entries:
            if type(entry) is GateCounts:
                added = 0 if counts_toffolis else entry.t_count
            elif type(entry) is not Summary:
                self._mark(entry, wires[0], states)
                continue
            elif counts_toffolis and entry.is_toffoli:
                added = entry.counts.toffolis
            else:
                inner_states = [states[wire] for wire in wires]
                self.run(entry, inner_states)
                for wire, state in zip(wires, inner_states, strict=False):
                    states[wire] = state
                continue
            depth = 0
            for wire in wires:
                state = states[wire]
                if state < 0:
                    state = self._take_qubit(state)
                if state > depth:
                    depth = state
            if added:
                depth += added
                self.depth = max(self.depth, depth)
            for wire in wires:
                states[wire] = depth

    def _mark(self, marker: object, wire: int, states: list[int]) -> None:
        if marker is Marker.ALLOCATION and states[wire] == _UNALLOCATED:
            self._allocate()
            states[wire] = _UNTOUCHED
        elif marker is Marker.DEALLOCATION and states[wire] != _UNALLOCATED:
            self._deallocate(states[wire])
            states[wire] = _UNALLOCATED

    def _allocate(self) -> None:
        self._num_allocated += 1
        if self._num_allocated > self.width:
            self.width += 1
            heapq.heappush(self._free, 0)

    def _take_qubit(self, state: int) -> int:
        if state == _UNALLOCATED:
            # A qubit that was added to the session by hand has no allocation before its first gate.
            self._allocate()
        return heapq.heappop(self._free)

    def _deallocate(self, state: int) -> None:
        self._num_allocated -= 1
        if state != _UNTOUCHED:
            heapq.heappush(self._free, state)
