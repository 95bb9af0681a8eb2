"""Reading the amplitudes of some registers, or finding what they are entangled with."""

import cmath
import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from qrisp_nrsqrt.tools.simulation.outcomes import Codes, mask_of, reader
from qrisp_nrsqrt.tools.simulation.program import Program
from qrisp_nrsqrt.tools.simulation.state import FAULT_THRESHOLD, State


def pure_state(
    program: Program, state: State, registers: Sequence[Sequence[int]]
) -> dict[Codes, complex]:
    """Return the amplitude of each outcome to twelve digits, or raise if there is no pure state.

    The state is a product of the registers' state and that of the other qubits, so the split of the
    global phase is a choice. The most likely value of the other qubits is taken to have phase 0.
    """
    own = mask_of(state, [slot for slots in registers for slot in slots])
    vector = _factor(state.basis_states(), own, ~own, reader(state, range(len(program.bits))))
    if vector is None:
        raise ValueError(
            "The variables have no amplitudes of their own, as they are entangled with "
            + _entangled_with(program, state, own)
        )
    readers = [reader(state, slots) for slots in registers]
    return {tuple(read(bits) for read in readers): _rounded(each) for bits, each in vector.items()}


def _factor(
    states: Iterable[tuple[int, complex]], own: int, other: int, order: Callable[[int], int] = int
) -> dict[int, complex] | None:
    """Return the state of the bits in the mask ``own``, or ``None`` if entangled with ``other``.

    The state is read where the bits in the mask ``other`` have their most likely value. Among
    equally likely values, the first by ``order`` is used.
    """
    columns: dict[int, dict[int, complex]] = defaultdict(lambda: defaultdict(complex))
    for bits, amplitude in states:
        columns[bits & other][bits & own] += amplitude
    weights = {key: math.hypot(*map(abs, column.values())) ** 2 for key, column in columns.items()}
    nearly_largest = max(weights.values()) * (1 - FAULT_THRESHOLD)
    likeliest = min((key for key, weight in weights.items() if weight >= nearly_largest), key=order)
    length = math.sqrt(weights[likeliest])
    vector = {bits: each / length for bits, each in columns[likeliest].items()}
    overlap = math.fsum(
        abs(sum(vector.get(bits, 0j).conjugate() * each for bits, each in column.items())) ** 2
        for key, column in columns.items()
        if key != likeliest
    )
    total = math.fsum(weights.values())
    return vector if weights[likeliest] + overlap > total * (1 - FAULT_THRESHOLD) else None


def _entangled_with(program: Program, state: State, own: int) -> str:
    """Return the end of the error message: what ``own`` is entangled with, and the remedy."""
    parts: dict[int, str | None] = {}
    taken = own
    for name, slots in program.live_registers():
        parts[mask_of(state, slots) & ~taken] = name
        taken |= mask_of(state, slots)
    # The remaining wires hold the outcomes of measurements and resets, or dirty freed qubits.
    parts[~taken] = None
    entangled = [
        name for mask, name in parts.items() if mask and _is_entangled(state, own, mask, parts)
    ]
    names = ", ".join(name for name in entangled if name)
    if names and None not in entangled:
        return f"{names}. Add {names} to the list."
    return (
        f"{names + ' and ' * bool(names)}the outcome of a measurement or reset, or a qubit that "
        "was freed dirty. Simulate before that happens, or leave out amplitudes=True."
    )


def _is_entangled(state: State, own: int, part: int, parts: Iterable[int]) -> bool:
    """Whether the masks ``own`` and ``part`` lie in the same tensor factor of the state.

    ``parts`` are the masks into which the wires outside ``own`` are divided. Each of them except
    ``part`` is projected onto a random state. With probability 1, that leaves ``own`` and ``part``
    entangled if and only if they lie in the same factor.
    """
    generator = random.Random(0)
    weight = cache(lambda *_: cmath.rect(1, generator.uniform(0, math.tau)))
    others = [mask for mask in parts if mask != part]
    projected = (
        (bits, amplitude * math.prod(weight(mask, bits & mask) for mask in others))
        for bits, amplitude in state.basis_states()
    )
    return _factor(projected, own, part) is None


def _rounded(amplitude: complex) -> complex:
    digits = 11 - math.floor(math.log10(abs(amplitude) or 1))
    return complex(round(amplitude.real, digits) + 0.0, round(amplitude.imag, digits) + 0.0)
