"""One use of a circuit on a program's qubits."""

import itertools
from dataclasses import dataclass, field

from jax.tree_util import register_dataclass

from qrisp_nrsqrt.circuits.circuit import Circuit
from qrisp_nrsqrt.circuits.gates import Qubit, Register
from qrisp_nrsqrt.circuits.masking import Control
from qrisp_nrsqrt.sizes import Size

_serial_numbers = itertools.count()


@register_dataclass
@dataclass(frozen=True)
class Call:
    circuit: Circuit
    radicand: Register
    #: The radicand's sign qubit, if it has one.
    signs: list[Qubit]
    root: Register
    #: For a call that its own inverse follows: the two cancel, so neither needs a control.
    ignores_control: bool = field(default=False, metadata={"static": True})

    def place_gates(self, scratch: Register, controls: list[Control]) -> None:
        not_negative = [(sign, False) for sign in self.signs]
        self.circuit.place(self.radicand, self.root, scratch, controls + not_negative)

    def scratch_size(self, control_count: int) -> Size:
        return self.circuit.scratch_size(control_count + len(self.signs))


def unique_name(stem: str) -> str:
    """A variable name that Qrisp may change if the caller has taken it.

    Qrisp forgets a deleted variable by name across all sessions, so no name is used twice.
    """
    return f"{stem}_{next(_serial_numbers)}*"
