"""Making it loud where Qrisp's ``boolean_simulation`` cuts a register short."""

from collections.abc import Sequence

import jax
import jax.numpy as jnp
from qrisp import boolean_simulation

from qrisp_nrsqrt.gates import Register, length
from qrisp_nrsqrt.placement.environments import frames
from qrisp_nrsqrt.sizes import Condition, Size


def is_simulating() -> bool:
    """Whether the program is being traced for it. Jasp's other back ends take no callback."""
    source_file = boolean_simulation.__code__.co_filename
    return any(frame.f_code.co_filename == source_file for frame in frames())


def padding_for(qubits: int) -> int:
    """A ``bit_array_padding`` under which a register of twice that size stays whole."""
    return 128 << qubits.bit_length()


def raise_unless_whole(acts: Condition, sizes: Sequence[tuple[Register, Size]]) -> Condition:
    """Return ``acts``. Where it holds, raise at run time if a register lacks its size."""
    wanted = jnp.array([size for _, size in sizes])
    is_cut = acts & jnp.any(jnp.array([length(register) for register, _ in sizes]) < wanted)

    def report() -> jax.Array:
        never: jax.Array = jax.pure_callback(_raise, jax.ShapeDtypeStruct((), bool), wanted.max())
        return never

    # JAX would drop a callback whose result is not used.
    checked: Condition = jax.lax.cond(is_cut, report, lambda: jnp.bool(acts))
    return checked


def _raise(longest: jax.Array) -> None:
    raise ValueError(
        f"This root needs a register of at least {longest} qubits, and boolean_simulation cuts "
        "every register at bit_array_padding / 64. Raise it, to "
        f"bit_array_padding={padding_for(int(longest))} for example."
    )
