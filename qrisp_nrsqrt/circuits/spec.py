"""What a whole circuit tells the code that places it, in either mode."""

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
    """An operation on inputs of given formats, under any controls."""

    changes_inputs: ClassVar[bool]
    #: Whether its result may hold anything before, so that such gates come in a row.
    accumulates: ClassVar[bool] = False

    name: str = field(metadata=STATIC)
    low_t: bool = field(metadata=STATIC)
    #: Whether it opens a scope. Its own inverse follows it then, so neither needs a control.
    opens_scope: bool = field(default=False, metadata=STATIC)
    #: Whether the result's register is sure to be 0 even where a control is off.
    result_is_clean: bool = field(default=False, metadata=STATIC)
    #: False for a bad format that is traced, and so can be refused only at run time.
    formats_fit: Condition = True

    @property
    @abstractmethod
    def width(self) -> Size:
        """The qubits of the result."""

    @property
    @abstractmethod
    def exponent(self) -> Size | None:
        """That of the result. ``None`` if the result is a truth value."""

    @property
    def signed(self) -> bool:
        """Whether the last qubit of the result is a sign."""
        return False

    @property
    @abstractmethod
    def working_bits(self) -> Size:
        """The bits of the widest number that it works on."""

    @property
    def has_gates(self) -> Condition:
        """False if the result is 0 for every input, so that no gate is needed."""
        return True

    @property
    def leaves_garbage(self) -> bool:
        """Whether the qubits that its plan takes are dirty afterwards, but for the vacant ones."""
        return self.opens_scope

    @property
    @abstractmethod
    def remedy(self) -> str:
        """How to make it smaller, in the words of a message."""

    @abstractmethod
    def plan(
        self, plan: Plan, inputs: Sequence[Operand], result: Register, controls: list[Control]
    ) -> None:
        """Add its actions to the plan."""


def not_negative(operand: Operand) -> list[Control]:
    sign = operand.sign
    return [] if sign is None else [(sign[0], False)]
