"""One use of a circuit on a program's qubits."""

from dataclasses import dataclass, field

from jax.tree_util import register_dataclass

from qrisp_nrsqrt.circuits.circuit import Circuit, Operand
from qrisp_nrsqrt.gates import Register
from qrisp_nrsqrt.sizes import STATIC, Condition


@register_dataclass
@dataclass(frozen=True)
class Call:
    circuit: Circuit
    inputs: tuple[Operand, ...]
    result: Register
    #: A traced format cannot be refused, so a bad one gets no gates.
    formats_fit: Condition = True
    #: Whether it is traced for ``boolean_simulation``, which needs a check of its own.
    simulated: bool = field(default=False, metadata=STATIC)
