"""Qrisp's variables: their state, their qubits, and new ones."""

import itertools
from collections.abc import Sequence

from qrisp import QuantumFloat, QuantumVariable, check_for_tracing_mode
from qrisp.jasp import TracingQuantumSession

from qrisp_nrsqrt.circuits.circuit import Operand
from qrisp_nrsqrt.gates import Register
from qrisp_nrsqrt.placement.environments import common_session
from qrisp_nrsqrt.sizes import Format, Size, at_most

_serial_numbers = itertools.count()


def is_static(variable: QuantumVariable) -> bool:
    return isinstance(variable.reg, list)


def is_deleted(variable: QuantumVariable) -> bool:
    if check_for_tracing_mode():
        # Not the variable's own session, which is None once it has passed through a pytree.
        session = TracingQuantumSession.get_instance()
        return any(variable is deleted for deleted in session.deleted_qv_list)
    return bool(variable.is_deleted())


def share_qubits(first: QuantumVariable, second: QuantumVariable) -> bool:
    if check_for_tracing_mode():
        return first.reg.tracer is second.reg.tracer
    return not set(first.reg).isdisjoint(second.reg)


def operand(variable: QuantumFloat, form: Format) -> Operand:
    sign = variable.reg[form.bits : form.bits + 1] if form.signed else None
    return Operand(variable.reg[0 : form.bits], sign)


def low_qubits(variable: QuantumFloat, count: Size) -> Register:
    qubits: Register = variable.reg[0 : at_most(count, variable.size)]
    return qubits


def new_result(
    stem: str, width: Size, exponent: Size, inputs: Sequence[QuantumVariable]
) -> QuantumFloat:
    session = None if check_for_tracing_mode() else common_session(inputs)
    return QuantumFloat(width, exponent, qs=session, name=unique_name(stem) + "*")


def unique_name(stem: str) -> str:
    """A name that no variable has. With a star after it, Qrisp changes it if one takes it later.

    Qrisp forgets a deleted variable by name across all sessions, so no name is used twice.
    """
    variables = [reference() for reference in QuantumVariable.live_qvs]
    taken = {variable.name for variable in variables if variable is not None}
    names = (f"nrsqrt_{stem}_{number}" for number in _serial_numbers)
    return next(name for name in names if name not in taken)
