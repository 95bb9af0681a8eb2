"""One use of a circuit on a program's qubits."""

from dataclasses import field

from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.primitives.gates import Register
from qrisp_nrsqrt.primitives.sizes import STATIC, pytree


@pytree
class Call:
    spec: CircuitSpec
    inputs: tuple[Operand, ...]
    result: Register
    #: Whether the result is the caller's own variable, which could share qubits with an input.
    result_is_given: bool = field(default=False, metadata=STATIC)
