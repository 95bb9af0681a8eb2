"""The record in which ``frontend/request.py`` hands a checked call to the adapter."""

from dataclasses import field

from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.primitives.gates import Register
from qrisp_nrsqrt.primitives.sizes import STATIC, pytree


@pytree
class Call:
    """One use of a circuit, with the qubits of the user's program that it acts on."""

    spec: CircuitSpec
    inputs: tuple[Operand, ...]
    result: Register
    #: Whether the result is a variable of the user's: ``out``, or the total of ``q_iadd``. Only
    #: such a result can share qubits with an input.
    result_is_given: bool = field(default=False, metadata=STATIC)
