"""Making it loud where Qrisp's ``boolean_simulation`` cuts a register short.

One trace serves every back end, so each gets the same check: a JAX primitive of our own. What it
does is decided only when a back end compiles it.
"""

from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
from jax.extend.core import Primitive
from jax.interpreters import mlir

from qrisp_nrsqrt.gates import Register, length
from qrisp_nrsqrt.sizes import Condition, Size


def raise_unless_whole(acts: Condition, sizes: Sequence[tuple[Register, Size]]) -> Condition:
    """Return ``acts``. Where it holds, raise at run time if a register lacks its size."""
    lengths = [length(register) for register, _ in sizes]
    checked: Condition = _check.bind(acts, *lengths, *(size for _, size in sizes))
    return checked


def _checked(acts: jax.Array, *sizes: jax.Array) -> jax.Array:
    lengths, wanted = jnp.array(sizes).reshape(2, -1)
    # JAX would drop a callback whose result is not used.
    checked: jax.Array = jax.lax.cond(
        acts & jnp.any(lengths < wanted),
        lambda: jax.pure_callback(_raise, jax.ShapeDtypeStruct((), bool), wanted.max()),
        lambda: acts,
    )
    return checked


def _raise(longest: jax.Array) -> None:
    raise ValueError(
        f"This call needs a register of at least {longest} qubits, and boolean_simulation cuts "
        "every register at bit_array_padding / 64. Raise it, to "
        f"bit_array_padding={128 << int(longest).bit_length()} for example."
    )


def _lowered(context: Any, acts: Any, *sizes: Any) -> Any:
    # Catalyst and to_mlir lower for no XLA back end, and could run no callback.
    if context.module_context.backend is None:
        return [acts]
    return mlir.lower_fun(_checked, multiple_results=False)(context, acts, *sizes)


_check = Primitive("nrsqrt_check_sizes")
_check.def_abstract_eval(lambda *_: jax.core.ShapedArray((), jnp.bool))
# The back ends that interpret a program step by step cut no register.
_check.def_impl(lambda acts, *_: acts)
mlir.register_lowering(_check, _lowered)
