"""Assigning physical qubits to a summarised session, which gives its width and its T-depth.

A *wire* is a qubit or a classical bit as the circuit numbers it. A qubit's wire adds to the width
from its allocation to its deallocation. At its first gate, the wire takes the free physical qubit
with the smallest T-depth, and inherits that depth. So the width and the T-depth describe one and
the same circuit.
"""

import heapq

from qrisp_nrsqrt.tools.adapter.lowering import Marker
from qrisp_nrsqrt.tools.counting.gate_counts import GateCounts
from qrisp_nrsqrt.tools.counting.summaries import Summary

# The state of a wire is its T-depth so far, or else one of these two negative numbers.
_UNALLOCATED, _UNTOUCHED = -2, -1


def width_and_t_depth(session: Summary) -> tuple[int, int]:
    # The first pass only finds the width. The second pass starts with that many physical qubits, so
    # that an early wire can take an unused qubit instead of inheriting a used one's T-depth.
    first_pass = _Schedule(width=0)
    first_pass.run(session, [])
    second_pass = _Schedule(first_pass.width)
    second_pass.run(session, [])
    return second_pass.width, second_pass.t_depth


class _Schedule:
    def __init__(self, width: int) -> None:
        self.width = width
        self.t_depth = 0
        self._num_allocated = 0
        #: A heap with the T-depth of each physical qubit that no wire has taken.
        self._free = [0] * width

    def run(self, summary: Summary, states: list[int]) -> None:
        """Schedule the summary's gates, and update ``states`` in place.

        ``states`` has the state of each wire that the caller passes in. The summary may have more
        wires than that, such as the ancillas of an ``mcx``, and those are local to it.
        """
        states += [_UNALLOCATED] * (summary.num_qubits - len(states))
        states += [0] * (summary.num_qubits + summary.num_clbits - len(states))
        for entry, wires in summary.entries:
            if type(entry) is GateCounts:
                depth = 0
                for wire in wires:
                    state = states[wire]
                    if state < 0:
                        state = self._take_qubit(state)
                    if state > depth:
                        depth = state
                if entry.t_count:
                    depth += entry.t_count
                    self.t_depth = max(self.t_depth, depth)
                for wire in wires:
                    states[wire] = depth
            elif type(entry) is Summary:
                inner_states = [states[wire] for wire in wires]
                self.run(entry, inner_states)
                for wire, state in zip(wires, inner_states, strict=False):
                    states[wire] = state
            elif entry is Marker.ALLOCATION and states[wires[0]] == _UNALLOCATED:
                self._allocate()
                states[wires[0]] = _UNTOUCHED
            elif entry is Marker.DEALLOCATION and states[wires[0]] != _UNALLOCATED:
                self._deallocate(states[wires[0]])
                states[wires[0]] = _UNALLOCATED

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
