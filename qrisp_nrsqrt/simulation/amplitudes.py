"""The pure state of some registers, or what they are entangled with."""

import cmath
import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from qrisp_nrsqrt.simulation.outcomes import Codes, mask_of, reader
from qrisp_nrsqrt.simulation.program import Program
from qrisp_nrsqrt.simulation.state import NOISE, State


def pure_state(
    program: Program, state: State, registers: Sequence[Sequence[int]]
) -> dict[Codes, complex]:
    """To twelve digits. The other qubits count as having no phase on their likeliest value."""
    own = mask_of(state, [slot for slots in registers for slot in slots])
    vector = _factor(state.basis_states(), own, ~own, reader(state, range(len(program.bits))))
    if vector is None:
        raise ValueError(
            "The variables have no amplitudes of their own, as they are entangled with "
            + _way_out(program, state, own)
        )
    readers = [reader(state, slots) for slots in registers]
    return {tuple(read(bits) for read in readers): _rounded(each) for bits, each in vector.items()}


def _factor(
    states: Iterable[tuple[int, complex]], own: int, other: int, order: Callable[[int], int] = int
) -> dict[int, complex] | None:
    """The state on the bits ``own``, if it is the same for each value of the bits ``other``."""
    columns: dict[int, dict[int, complex]] = defaultdict(lambda: defaultdict(complex))
    for bits, amplitude in states:
        columns[bits & other][bits & own] += amplitude
    weights = {key: math.hypot(*map(abs, column.values())) ** 2 for key, column in columns.items()}
    nearly_most = max(weights.values()) * (1 - NOISE)
    likeliest = min((key for key, weight in weights.items() if weight >= nearly_most), key=order)
    length = math.sqrt(weights[likeliest])
    vector = {bits: each / length for bits, each in columns[likeliest].items()}
    along = math.fsum(
        abs(sum(vector.get(bits, 0j).conjugate() * each for bits, each in column.items())) ** 2
        for key, column in columns.items()
        if key != likeliest
    )
    total = math.fsum(weights.values())
    return vector if weights[likeliest] + along > total * (1 - NOISE) else None


def _way_out(program: Program, state: State, own: int) -> str:
    parts: dict[int, str | None] = {}
    taken = own
    for name, slots in program.live_registers():
        parts[mask_of(state, slots) & ~taken] = name
        taken |= mask_of(state, slots)
    # The other wires hold the outcomes of measurements and resets, or dirt.
    parts[~taken] = None
    entangled = [name for mask, name in parts.items() if mask and _is_tied(state, own, mask, parts)]
    names = ", ".join(name for name in entangled if name)
    if names and None not in entangled:
        return f"{names}. Add {names} to the list."
    return (
        f"{names + ' and ' * bool(names)}the outcome of a measurement or reset, or a qubit that "
        "was freed dirty. Simulate before that happens, or leave out amplitudes=True."
    )


def _is_tied(state: State, own: int, part: int, parts: Iterable[int]) -> bool:
    """Whether ``own`` and ``part`` lie in one factor of the state.

    Each further part is projected onto a random state, which leaves the two entangled just then.
    """
    draw = random.Random(0)
    weight = cache(lambda *_: cmath.rect(1, draw.uniform(0, math.tau)))
    further = [mask for mask in parts if mask != part]
    projected = (
        (bits, amplitude * math.prod(weight(mask, bits & mask) for mask in further))
        for bits, amplitude in state.basis_states()
    )
    return _factor(projected, own, part) is None


def _rounded(amplitude: complex) -> complex:
    digits = 11 - math.floor(math.log10(abs(amplitude) or 1))
    return complex(round(amplitude.real, digits) + 0.0, round(amplitude.imag, digits) + 0.0)
