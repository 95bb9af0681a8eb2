"""Reading the state and the qubits of Qrisp's variables, and naming the ones that we create."""

import itertools
from collections.abc import Sequence
from typing import Any, cast

from qrisp import QuantumArray, QuantumVariable, QubitAlloc, QubitDealloc, check_for_tracing_mode
from qrisp.jasp import TracingQuantumSession

from qrisp_nrsqrt.primitives.gates import Register

#: The start of the name of every variable and qubit that this package creates.
NAME_PREFIX = "nrsqrt_"
#: The start of the name of every ancilla, as ``unique_name("ancilla")`` gives it.
ANCILLA_PREFIX = f"{NAME_PREFIX}ancilla"

#: The names of the operations with which Qrisp allocates and deallocates a qubit. They are read
#: from Qrisp, because a comparison with an outdated name would silently never match.
ALLOCATION: str = QubitAlloc().name
DEALLOCATION: str = QubitDealloc().name

_serial_numbers = itertools.count()


def register_of(variable: QuantumVariable) -> Register:
    """Return the variable's qubits, as a list if Qrisp keeps them in any static sequence.

    Under Jasp, measuring these qubits gives an integer, whereas measuring a ``QuantumFloat``
    converts its bits to a float.
    """
    return cast(Register, [*variable.reg] if isinstance(variable.reg, Sequence) else variable.reg)


def entries_of(variable: QuantumVariable | QuantumArray) -> list[Any]:
    """Return the entries of an array in row-major order, or a single variable in a list."""
    return [*variable.flatten()] if isinstance(variable, QuantumArray) else [variable]


def is_static(variable: QuantumVariable) -> bool:
    """Whether the variable was created outside Jasp, where ``register_of`` gives a list."""
    return isinstance(register_of(variable), list)


def is_deleted(variable: QuantumVariable) -> bool:
    if check_for_tracing_mode():
        # A variable's own ``qs`` is None once JAX has rebuilt the variable, as a loop does.
        session = TracingQuantumSession.get_instance()
        return any(variable is deleted for deleted in session.deleted_qv_list)
    return bool(variable.is_deleted())


def unique_name(stem: str) -> str:
    """Return a name that no live variable has, and that this function has not returned before.

    When a variable is deleted, Qrisp removes it from its list of live variables by name, across all
    sessions. A repeated name could make Qrisp forget the wrong variable. Callers append ``*``,
    which lets Qrisp rename our variable if the user takes its name later.
    """
    variables = [reference() for reference in QuantumVariable.live_qvs]
    taken = {variable.name for variable in variables if variable is not None}
    names = (f"{NAME_PREFIX}{stem}_{number}" for number in _serial_numbers)
    return next(name for name in names if name not in taken)
