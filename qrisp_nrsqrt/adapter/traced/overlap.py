"""Telling at run time whether registers share qubits.

Jasp has no operation that compares qubits. But when a backend meets a JAX primitive that it does
not know, it calls the primitive's ``bind`` with the registers in the backend's own representation.
That is a list of qubits in the simulators, a ``Jlist`` under ``boolean_simulation`` and Catalyst,
a ``ScalarList`` under ``jaspr_to_static_register_jaspr``, and little more than a size in the
backends that count. So we define a primitive whose ``bind`` compares those representations.
"""

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_
from typing import Any, cast

import jax
import jax.numpy as jnp
import numpy as np
from jax.extend.core import Primitive
from jax.interpreters import mlir
from qrisp.jasp import AbstractQubitArray, DynamicQubitArray, Jlist

from qrisp_nrsqrt.adapter.probes import unsupported_qrisp
from qrisp_nrsqrt.primitives.gates import Register
from qrisp_nrsqrt.primitives.sizes import Condition, is_traced


def are_apart(register: Register, others: Sequence[Register]) -> Condition:
    """Return a condition that says whether ``register`` shares no qubit with any of ``others``.

    The condition is also true on a backend that cannot compare qubits.
    """
    own, *rest = (cast(DynamicQubitArray, each).tracer for each in (register, *others))
    answers: list[Condition] = [_apart.bind(own, other) for other in rest]
    return reduce(and_, answers) if answers else True


class _Apart(Primitive):
    def bind(self, *registers: Any, **params: Any) -> Any:
        first, second = registers
        if is_traced(first) and isinstance(first.aval, AbstractQubitArray):
            return super().bind(first, second)
        # Older versions of Qrisp have no ScalarList to import.
        if isinstance(first, Jlist) or type(first).__name__ == "ScalarList":
            return ~(_starts_in(first, second) | _starts_in(second, first))
        if isinstance(first, list):
            return np.bool_(set(first).isdisjoint(second))
        if _is_only_counted(first):
            return np.True_
        raise unsupported_qrisp(f"one of its backends keeps a register as a {type(first).__name__}")


def _is_only_counted(register: Any) -> bool:
    """Whether the register comes from a backend that only counts.

    Such a backend computes no values, so an overlap cannot make one wrong. ``count_ops`` and
    ``num_qubits`` keep a register's size. ``depth`` keeps a table and the size.
    """
    size = register[1] if isinstance(register, tuple) and len(register) == 2 else register
    return isinstance(size, int | np.integer | np.ndarray | jax.Array) and jnp.ndim(size) == 0


def _starts_in(first: Any, second: Any) -> jax.Array:
    """Whether the first qubit of ``first`` is in ``second``.

    That is enough, because if two slices of a register overlap, one of them starts in the other.
    """
    if isinstance(second, Jlist):
        is_used = jnp.arange(len(second.array)) < second.counter
        found = jnp.any(is_used & (second.array == first.array[0]))
    else:  # A ScalarList serves compilers that have no arrays, so it is compared slot by slot.
        matches = ((i < second.counter) & (q == first.slots[0]) for i, q in enumerate(second.slots))
        found = reduce(or_, matches)
    return cast(jax.Array, (first.counter > 0) & found)


_apart = _Apart("nrsqrt_are_apart")
_apart.def_abstract_eval(lambda *_: jax.core.ShapedArray((), jnp.bool))
# Only to_mlir lowers the primitive, as the other backends have replaced it by then. It cannot
# compare qubits, so there the registers always count as apart.
mlir.register_lowering(_apart, lambda *_: [mlir.ir_constant(np.True_)])
