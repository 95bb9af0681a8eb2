"""Placing a circuit under Jasp."""

from contextlib import nullcontext

import jax
import jax.numpy as jnp
from qrisp import QuantumVariable, custom_control, invert

from qrisp_nrsqrt.circuits.gates import Qubit
from qrisp_nrsqrt.placement.call import Call, unique_name


def place_traced(call: Call, inverse: bool) -> None:
    # One dtype for every size, so that one trace serves them all.
    circuit = jax.tree.map(jnp.int64, call.circuit)
    with invert() if inverse else nullcontext():
        square_root(Call(circuit, call.radicand, call.signs, call.root, call.ignores_control))


@custom_control
def square_root(call: Call, ctrl: Qubit | None = None) -> None:
    controls = [] if ctrl is None or call.ignores_control else [(ctrl, True)]
    scratch = QuantumVariable(call.scratch_size(len(controls)), name=unique_name("scratch"))
    call.place_gates(scratch.reg, controls)
    scratch.delete()
