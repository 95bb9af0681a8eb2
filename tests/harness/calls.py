"""Calling every public root: by name, on a temporary, and with what it must refuse."""

from functools import partial

import pytest
from qrisp import QuantumVariable, cx

import qrisp_nrsqrt

FIXED_POINT = ("sqrt", "rsqrt", "hypot", "rhypot")
METHODS = ("compact", "low_t")
ROUNDINGS = ("floor", "ceil", "nearest")

each_method = pytest.mark.parametrize("method", METHODS)
each_rounding = pytest.mark.parametrize("rounding", ROUNDINGS)


def function_of(operation):
    return getattr(qrisp_nrsqrt, f"q_{operation}")


def scope_of(operation):
    return getattr(qrisp_nrsqrt, f"{operation}_scope")


#: The reciprocals have no default ``prec``.
EVERY_CALL = {
    call.__name__: partial(call, prec=2) if operation.startswith("r") else call
    for operation in ("isqrt", *FIXED_POINT)
    for call in (function_of(operation), scope_of(operation))
}


def copy_of(a):
    temporary = a.duplicate(qs=a.qs)
    cx(a, temporary)
    return temporary


def assert_refused(error, message, function, *args, **kwargs):
    variables = [arg for arg in (*args, *kwargs.values()) if isinstance(arg, QuantumVariable)]

    def sessions():
        return [(len(v.qs.data), len(v.qs.qubits), len(v.qs.qv_list)) for v in variables]

    before = sessions()
    with pytest.raises(error, match=message):
        function(*args, **kwargs)
    assert sessions() == before
