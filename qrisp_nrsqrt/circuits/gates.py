"""The gates and the control flow that every circuit is written in.

Each gate goes straight to Qrisp, traced or not. Inside ``recording()`` it goes to a list
instead, which spares a static circuit Qrisp's bookkeeping for each instruction.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

import qrisp

from qrisp_nrsqrt.sizes import Condition, is_traced

#: A Qrisp qubit, a traced one, or a wire number while recording.
Qubit: TypeAlias = Any
#: Any sequence of qubits that can be indexed, sliced and joined with ``+``.
Register: TypeAlias = Any
#: The name of a gate in this module, and its qubits.
Gate: TypeAlias = tuple[str, tuple[Qubit, ...]]

_INVERSE_NAMES = {"compute_and": "uncompute_and", "uncompute_and": "compute_and"}
_recorded: ContextVar[list[Gate] | None] = ContextVar("recorded", default=None)


@contextmanager
def recording() -> Iterator[list[Gate]]:
    """Collect the gates of the block in a list, and place none."""
    gates: list[Gate] = []
    token = _recorded.set(gates)
    try:
        yield gates
    finally:
        _recorded.reset(token)


def _record(name: str, *qubits: Qubit) -> bool:
    gates = _recorded.get()
    if gates is not None:
        gates.append((name, qubits))
    return gates is not None


def x(target: Qubit) -> None:
    if not _record("x", target):
        qrisp.x(target)


def cx(control: Qubit, target: Qubit) -> None:
    if not _record("cx", control, target):
        qrisp.cx(control, target)


def swap(first: Qubit, second: Qubit) -> None:
    if not _record("swap", first, second):
        qrisp.swap(first, second)


def ccx(first: Qubit, second: Qubit, target: Qubit) -> None:
    """A Toffoli gate onto any target: 7 T."""
    if not _record("ccx", first, second, target):
        qrisp.mcx([first, second], target, method="gray")


def compute_and(first: Qubit, second: Qubit, target: Qubit) -> None:
    """Gidney's AND onto a clean target: 4 T."""
    if not _record("compute_and", first, second, target):
        qrisp.mcx([first, second], target, method="gidney")


def uncompute_and(first: Qubit, second: Qubit, target: Qubit) -> None:
    """Clear a target that holds ``first AND second``: 4 T, or one measurement."""
    if not _record("uncompute_and", first, second, target):
        qrisp.mcx([first, second], target, method="gidney_inv")


@contextmanager
def inverted() -> Iterator[None]:
    """Place the inverse of the block."""
    gates = _recorded.get()
    if gates is None:
        with qrisp.invert():
            yield
        return
    start = len(gates)
    yield
    gates[start:] = [
        (_INVERSE_NAMES.get(name, name), qubits) for name, qubits in reversed(gates[start:])
    ]


@contextmanager
def temporarily(place: Callable[..., None], *args: Any) -> Iterator[None]:
    """Place ``place(*args)`` before the block and its inverse after it."""
    place(*args)
    yield
    with inverted():
        place(*args)


def when(condition: Condition) -> Iterator[None]:
    """``for _ in when(condition):`` is an ``if`` that also takes a traced condition."""
    if is_traced(condition):
        with qrisp.control(condition):
            yield
    elif condition:
        yield
