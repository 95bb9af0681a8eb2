"""One use of a circuit on a program's qubits."""

from dataclasses import dataclass

from jax.tree_util import register_dataclass

from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.circuit import Circuit
from qrisp_nrsqrt.gates import Register


@register_dataclass
@dataclass(frozen=True)
class Call:
    circuit: Circuit
    inputs: tuple[Operand, ...]
    result: Register
