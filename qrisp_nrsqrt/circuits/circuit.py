"""What a whole circuit tells the code that places it, in either mode."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from jax.tree_util import register_dataclass

from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.gates import Register
from qrisp_nrsqrt.sizes import STATIC, Condition, Size


@register_dataclass
@dataclass(frozen=True)
class Operand:
    """The qubits of one input."""

    value: Register
    #: One qubit, or ``None`` if it is unsigned.
    sign: Register | None

    def not_negative(self) -> list[Control]:
        return [] if self.sign is None else [(self.sign[0], False)]


@dataclass(frozen=True, kw_only=True)
class Circuit(ABC):
    """A root of inputs of given formats, under any controls."""

    changes_inputs: ClassVar[bool]

    #: Whether it opens a scope. Its own inverse follows it then, so neither needs a control.
    opens_scope: bool = field(metadata=STATIC)
    #: Whether its adders keep their carries until it is undone.
    keeps_carries: bool = field(metadata=STATIC)

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def width(self) -> Size:
        """The qubits of the result."""

    @property
    @abstractmethod
    def working_bits(self) -> Size:
        """The bits of the widest number that it works on."""

    @property
    @abstractmethod
    def acts(self) -> Condition:
        """False if the result is 0 for every input, so that no gate is needed."""

    @property
    @abstractmethod
    def leaves_garbage(self) -> bool:
        """Whether the qubits that its plan takes are dirty afterwards, but for the vacant ones."""

    @abstractmethod
    def plan(
        self, plan: Plan, inputs: Sequence[Operand], result: Register, controls: list[Control]
    ) -> None:
        """Add its actions to the plan."""
