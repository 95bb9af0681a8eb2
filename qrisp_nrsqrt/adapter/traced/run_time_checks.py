"""Raising at run time for the faults that a trace does not show.

There are three: a traced size or exponent does not fit the call, the result shares qubits with an
input, or ``boolean_simulation`` has truncated a register that is too long for it.

``qache`` reuses one trace for every backend, so the trace cannot depend on the backend. The check
is therefore a JAX primitive of our own, and what it does is decided only when a backend runs or
compiles it.
"""

from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
from jax.extend.core import Primitive
from jax.interpreters import batching, mlir

from qrisp_nrsqrt.primitives.gates import Register, length
from qrisp_nrsqrt.primitives.sizes import Condition, Size

_MISFIT = (
    "A traced format does not fit this call: out is too narrow or has another exponent than the "
    "result, the radicand of an integer root has a positive exponent, or a term has bits below its "
    "total's resolution. Leave out unset, use q_sqrt for such a radicand, or pass rounding=."
)
_OVERLAP = (
    "The total or out of this call shares qubits with an input. Pass a separate variable, and "
    "check the indices into a QuantumArray and the arguments of a cached function."
)


def checked(
    has_gates: Condition, fits: Condition, apart: Condition, sizes: Sequence[tuple[Register, Size]]
) -> Condition:
    """Add the check to the trace, and return whether the call's gates are to be placed.

    ``sizes`` pairs each register with the size that it should have. Where a backend cannot raise, a
    format that does not fit or an overlap makes the result false, so that no gate is placed.
    """
    lengths = [length(register) for register, _ in sizes]
    expected = [size for _, size in sizes]
    places_gates: Condition = _check.bind(
        has_gates & fits & apart, fits, apart, *lengths, *expected
    )
    return places_gates


def can_raise_when_compiled() -> bool:
    """Whether the check keeps its callback when JAX lowers it for XLA. See ``_lowered``."""
    lowered = jax.jit(lambda *values: _check.bind(*values)).lower(True, True, True, 1, 1)
    return "callback" in lowered.as_text()


def _interpreted(has_gates: Any, fits: Any, apart: Any, *_: object) -> Any:
    """The check in the backends that interpret the trace. None of them truncates a register."""
    if not apart:
        raise ValueError(_OVERLAP)
    if not fits:
        raise ValueError(_MISFIT)
    return has_gates


def _compiled(
    has_gates: jax.Array, fits: jax.Array, apart: jax.Array, *sizes: jax.Array
) -> jax.Array:
    """The check in a program that XLA compiles, which can raise only from a callback."""
    lengths, expected = jnp.array(sizes).reshape(2, -1)
    # JAX would drop a callback whose result is unused. So that branch returns the callback's
    # result, although the callback always raises.
    places_gates: jax.Array = jax.lax.cond(
        ~fits | ~apart | has_gates & jnp.any(lengths < expected),
        lambda: jax.pure_callback(
            _raise, jax.ShapeDtypeStruct((), bool), fits, apart, expected.max()
        ),
        lambda: has_gates,
    )
    return places_gates


def _raise(fits: jax.Array, apart: jax.Array, longest: jax.Array) -> None:
    if not apart:
        raise ValueError(_OVERLAP)
    cut = (
        f"needs a register of at least {longest} qubits, and boolean_simulation cuts every "
        "register at bit_array_padding / 64. Increase the padding, for example to "
        f"bit_array_padding={128 << int(longest).bit_length()}."
    )
    raise ValueError(f"This call {cut}" if fits else f"{_MISFIT} Or out was cut: the call {cut}")


def _lowered(context: Any, has_gates: Any, *others: Any) -> Any:
    # Catalyst and to_mlir lower without an XLA backend, and cannot run a callback.
    if context.module_context.backend is None:
        return [has_gates]
    return mlir.lower_fun(_compiled, multiple_results=False)(context, has_gates, *others)


def _batched(arguments: Sequence[jax.Array], _: object) -> tuple[jax.Array, int]:
    """Under ``vmap``, check the cases one by one, as a batched ``cond`` takes both branches."""
    return jax.lax.map(lambda each: _check.bind(*each), jnp.broadcast_arrays(*arguments)), 0


_check = Primitive("nrsqrt_check_sizes")
_check.def_abstract_eval(lambda *_: jax.core.ShapedArray((), jnp.bool))
_check.def_impl(_interpreted)
mlir.register_lowering(_check, _lowered)
batching.primitive_batchers[_check] = _batched
