"""The gates and the control flow that every circuit is written in.

By default each gate function calls Qrisp, in a static program or under Jasp. Inside
``with sent_to(sink):`` the gate goes instead to a *sink*, an object that records or counts gates.
The package builds its static circuits in a sink, to avoid the bookkeeping that Qrisp does for each
instruction.

An *AND* is a Toffoli gate whose target is known to be 0 (Gidney, arXiv:1709.06648). It costs 4 T
gates where a general Toffoli gate costs 7, and its inverse costs another 4. With
``compile_mcm=True``, Qrisp uncomputes it by a measurement instead, which takes no T gate.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, Protocol, SupportsIndex, TypeAlias, TypeVar, overload

import qrisp
from jax.core import Tracer

from qrisp_nrsqrt.primitives.sizes import Condition, Size, is_traced

#: A Qrisp qubit or a traced qubit. If the gates go to a sink, a qubit can also be a *wire*: an
#: integer that stands for it.
Qubit: TypeAlias = qrisp.Qubit | Tracer | int


class Register(Protocol):
    """A list of qubits, or Jasp's array of them. Index 0 is the least significant bit."""

    @overload
    def __getitem__(self, index: SupportsIndex, /) -> Qubit: ...
    @overload
    def __getitem__(self, indices: slice, /) -> "Register": ...
    def __add__(self, higher: Any, /) -> "Register": ...


class Sink(Protocol):
    """An object that receives gates in place of Qrisp."""

    def add(self, name: str, qubits: tuple[Qubit, ...]) -> None:
        """Receive one gate. ``name`` is the name of the gate's function in this module."""

    def inverted(self) -> AbstractContextManager[None]:
        """Return a context manager that replaces the gates added inside it by their inverse."""

    def named(
        self, name: str, registers: Sequence[Iterable[Qubit]], restores: Iterable[Qubit]
    ) -> AbstractContextManager[None]:
        """Return the context manager for ``named``, the function of this module."""


#: A function that does the job of ``Sink.named`` for the gates that go to Qrisp.
Namer: TypeAlias = Callable[
    [str, Sequence[Iterable[Qubit]], Iterable[Qubit]], AbstractContextManager[None]
]


#: The name of each gate's inverse. A gate that is not listed is its own inverse.
INVERSE_NAMES = {"compute_and": "uncompute_and", "uncompute_and": "compute_and"}

_sink: ContextVar[Sink | None] = ContextVar("sink", default=None)
_SomeSink = TypeVar("_SomeSink", bound=Sink)
_namer_for_qrisp: Namer


@contextmanager
def sent_to(sink: _SomeSink) -> Iterator[_SomeSink]:
    """Send the gates of the ``with`` body to ``sink``, so that none reaches Qrisp."""
    token = _sink.set(sink)
    try:
        yield sink
    finally:
        _sink.reset(token)


def _sent_to_sink(name: str, *qubits: Qubit) -> bool:
    """Send the gate to the active sink, if there is one, and return whether there was."""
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
    """Apply a Toffoli gate to a target in any state. It costs 7 T gates."""
    if not _sent_to_sink("ccx", first, second, target):
        qrisp.mcx([first, second], target, method="gray")


def compute_and(first: Qubit, second: Qubit, target: Qubit) -> None:
    """Compute ``first AND second`` onto a target that is 0. It costs 4 T gates."""
    if not _sent_to_sink("compute_and", first, second, target):
        qrisp.mcx([first, second], target, method="gidney")


def uncompute_and(first: Qubit, second: Qubit, target: Qubit) -> None:
    """Reset a target that holds ``first AND second``. It costs 4 T gates, or one measurement."""
    if not _sent_to_sink("uncompute_and", first, second, target):
        qrisp.mcx([first, second], target, method="gidney_inv")


def inverted() -> AbstractContextManager[None]:
    """Return a context manager that inverts the gates of its body, in Qrisp or in the sink."""
    sink = _sink.get()
    context: AbstractContextManager[None] = qrisp.invert() if sink is None else sink.inverted()
    return context


def named(
    name: str, *registers: Iterable[Qubit], restores: Iterable[Qubit] = ()
) -> AbstractContextManager[None]:
    """Return a context manager that makes the gates of its body into one gate with this name.

    The gate acts on the qubits of the ``registers``, in that order. ``restores`` lists the qubits
    that the body changes for a while, but always leaves as it found them.
    """
    sink = _sink.get()
    return (_namer_for_qrisp if sink is None else sink.named)(name, registers, restores)


def set_namer_for_qrisp(namer: Namer) -> None:
    """Say how ``named`` works without a sink. That takes the adapter, which is a higher layer."""
    global _namer_for_qrisp
    _namer_for_qrisp = namer


@contextmanager
def temporarily(compute: Callable[..., None], *args: object) -> Iterator[None]:
    """Apply ``compute(*args)`` before the ``with`` body, and its inverse after the body."""
    compute(*args)
    yield
    with inverted():
        compute(*args)


def when(condition: Condition) -> Iterator[None]:
    """Act as an ``if`` that also takes a traced condition: write ``for _ in when(condition):``.

    The loop body runs once or not at all. Unlike a context manager, a generator can skip its body.
    The condition is classical, so it adds no control qubit to any gate.
    """
    if is_traced(condition):
        with qrisp.control(condition):
            yield
    elif condition:
        yield


def length(register: Register) -> Size:
    size: Size = qrisp.jlen(register)
    return size
