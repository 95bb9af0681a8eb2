"""One use of a circuit on a program's qubits."""

from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.circuit import Circuit
from qrisp_nrsqrt.primitives.gates import Register
from qrisp_nrsqrt.primitives.sizes import pytree


@pytree
class Call:
    circuit: Circuit
    inputs: tuple[Operand, ...]
    result: Register
