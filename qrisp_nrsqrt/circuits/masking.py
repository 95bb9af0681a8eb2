"""Gates that depend on an enable qubit. An enable of ``None`` is always on."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from qrisp import jrange

from qrisp_nrsqrt.circuits.gates import (
    Qubit,
    Register,
    compute_and,
    cx,
    temporarily,
    uncompute_and,
    x,
)
from qrisp_nrsqrt.sizes import Size

#: A qubit, and the value at which it lets a circuit act.
Control: TypeAlias = tuple[Qubit, bool]


@contextmanager
def all_hold(controls: Sequence[Control], spares: Register) -> Iterator[Qubit | None]:
    """Yield an enable qubit that is 1 where every control has its value.

    Takes one AND and one clean spare for each control after the first.
    """
    if not controls:
        yield None
        return
    partial_results = [controls[0][0], *(spares[i] for i in range(len(controls) - 1))]

    def combine() -> None:
        for qubit, value in controls:
            if not value:
                x(qubit)
        for i, (qubit, _) in enumerate(controls[1:]):
            compute_and(partial_results[i], qubit, partial_results[i + 1])

    with temporarily(combine):
        yield partial_results[-1]


def flip(enable: Qubit | None, target: Qubit) -> None:
    """``target ^= enable``."""
    if enable is None:
        x(target)
    else:
        cx(enable, target)


def move(enable: Qubit | None, source: Qubit, target: Qubit) -> None:
    """Move ``source`` into the clean ``target`` where enabled: 1 AND, or none if always."""
    if enable is None:
        cx(source, target)
    else:
        compute_and(enable, source, target)
    cx(target, source)


def move_register(enable: Qubit, source: Register, target: Register, width: Size) -> None:
    """``move`` the low ``width`` bits. Its inverse leaves ``source`` alone where not enabled."""
    for i in jrange(width):
        move(enable, source[i], target[i])


def xor_enabled(enable: Qubit, source: Qubit, target: Qubit, spare: Qubit) -> None:
    """``target ^= enable AND source`` for any target: 1 AND, on a spare that stays clean."""
    compute_and(enable, source, spare)
    cx(spare, target)
    uncompute_and(enable, source, spare)
