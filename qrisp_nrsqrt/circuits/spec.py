"""The interface between an operation and the code that places it, in static programs or Jasp."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.primitives.gates import Register
from qrisp_nrsqrt.primitives.sizes import STATIC, Condition, Size


@dataclass(frozen=True, kw_only=True)
class CircuitSpec(ABC):
    """The description of one operation on inputs of given formats. It holds no qubits or gates.

    The same spec can be planned under any number of controls. A control is *off* where its qubit is
    not in the control state.
    """

    #: Whether the inputs hold different values after the circuit than before it.
    changes_inputs: ClassVar[bool]
    #: Whether the circuit adds to a result register that may hold any value. Several such calls can
    #: then change the same qubits one after another.
    accumulates: ClassVar[bool] = False

    name: str = field(metadata=STATIC)
    #: Whether the user chose ``method="low_t"``.
    low_t: bool = field(metadata=STATIC)
    #: Whether the circuit opens a scope. Its own inverse then follows the scope's body. Under a
    #: control environment only the body has to be controlled, because the circuit and its inverse
    #: cancel where the body does nothing.
    opens_scope: bool = field(default=False, metadata=STATIC)
    #: Whether the result register is known to start as 0, even where a control is off.
    result_is_clean: bool = field(default=False, metadata=STATIC)
    #: Whether the formats pass the checks of the arguments. A check of a traced format is decided
    #: only at run time, so ``adapter`` reads this condition and adds that check to the trace.
    formats_fit: Condition = True

    @property
    @abstractmethod
    def width(self) -> Size:
        """The number of qubits of the result, including any sign."""

    @property
    @abstractmethod
    def exponent(self) -> Size | None:
        """The exponent of the result, or ``None`` if the result is a truth value."""

    @property
    def signed(self) -> bool:
        """Whether the last qubit of the result is a sign."""
        return False

    @property
    @abstractmethod
    def working_bits(self) -> Size:
        """The width of the widest number that the circuit works on."""

    @property
    def has_gates(self) -> Condition:
        """Whether any gate is needed. It is false if the circuit would write 0 for every input."""
        return True

    @property
    def leaves_garbage(self) -> bool:
        """Whether the plan's ancillas hold garbage afterwards, except for its ``free_qubits``."""
        return self.opens_scope

    @property
    @abstractmethod
    def remedy(self) -> str:
        """The words that complete "Use ..." in the error message if the circuit is too large."""

    @abstractmethod
    def plan(
        self, plan: Plan, inputs: Sequence[Operand], result: Register, controls: list[Control]
    ) -> None:
        """Append the circuit's actions to the plan, for these qubits and controls."""


def not_negative_controls(operand: Operand) -> list[Control]:
    """Return the controls that are on where the operand is not negative: none if it is unsigned."""
    sign = operand.sign
    return [] if sign is None else [(sign[0], False)]
