"""The gates and the control flow that every circuit is written in.

Each gate goes straight to Qrisp, traced or not. Inside ``sent_to(sink)`` it goes to the sink
instead, which spares a static circuit Qrisp's bookkeeping for each instruction.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, Protocol, SupportsIndex, TypeAlias, TypeVar, overload

import qrisp
from jax.core import Tracer

from qrisp_nrsqrt.primitives.sizes import Condition, Size, is_traced

#: A Qrisp qubit, a traced one, or a wire number for a sink.
Qubit: TypeAlias = qrisp.Qubit | Tracer | int


class Register(Protocol):
    """A list of qubits, or Jasp's array of them. Index 0 is the least significant bit."""

    @overload
    def __getitem__(self, index: SupportsIndex, /) -> Qubit: ...
    @overload
    def __getitem__(self, indices: slice, /) -> "Register": ...
    def __add__(self, higher: Any, /) -> "Register": ...


class Sink(Protocol):
    def add(self, name: str, qubits: tuple[Qubit, ...]) -> None:
        """Take one gate, by the name of its function in this module."""

    def inverted(self) -> AbstractContextManager[None]:
        """Take the inverse of the gates that the block adds."""


#: Every other gate is its own inverse.
INVERSE_NAMES = {"compute_and": "uncompute_and", "uncompute_and": "compute_and"}

_sink: ContextVar[Sink | None] = ContextVar("sink", default=None)
_SomeSink = TypeVar("_SomeSink", bound=Sink)


@contextmanager
def sent_to(sink: _SomeSink) -> Iterator[_SomeSink]:
    """Give the gates of the block to ``sink``, and place none."""
    token = _sink.set(sink)
    try:
        yield sink
    finally:
        _sink.reset(token)


def _sent_to_sink(name: str, *qubits: Qubit) -> bool:
    sink = _sink.get()
    if sink is not None:
        sink.add(name, qubits)
    return sink is not None


def x(target: Qubit) -> None:
    if not _sent_to_sink("x", target):
        qrisp.x(target)


def cx(control: Qubit, target: Qubit) -> None:
    if not _sent_to_sink("cx", control, target):
        qrisp.cx(control, target)


def swap(first: Qubit, second: Qubit) -> None:
    if not _sent_to_sink("swap", first, second):
        qrisp.swap(first, second)


def ccx(first: Qubit, second: Qubit, target: Qubit) -> None:
    """A Toffoli gate onto any target: 7 T."""
    if not _sent_to_sink("ccx", first, second, target):
        qrisp.mcx([first, second], target, method="gray")


def compute_and(first: Qubit, second: Qubit, target: Qubit) -> None:
    """Gidney's AND onto a clean target: 4 T."""
    if not _sent_to_sink("compute_and", first, second, target):
        qrisp.mcx([first, second], target, method="gidney")


def uncompute_and(first: Qubit, second: Qubit, target: Qubit) -> None:
    """Clear a target that holds ``first AND second``: 4 T, or one measurement."""
    if not _sent_to_sink("uncompute_and", first, second, target):
        qrisp.mcx([first, second], target, method="gidney_inv")


def inverted() -> AbstractContextManager[None]:
    """Place the inverse of the block."""
    sink = _sink.get()
    context: AbstractContextManager[None] = qrisp.invert() if sink is None else sink.inverted()
    return context


@contextmanager
def temporarily(compute: Callable[..., None], *args: object) -> Iterator[None]:
    """Place ``place(*args)`` before the block and its inverse after it."""
    compute(*args)
    yield
    with inverted():
        compute(*args)


def when(condition: Condition) -> Iterator[None]:
    """``for _ in when(condition):`` is an ``if`` that also takes a traced condition."""
    if is_traced(condition):
        with qrisp.control(condition):
            yield
    elif condition:
        yield


def length(register: Register) -> Size:
    size: Size = qrisp.jlen(register)
    return size
