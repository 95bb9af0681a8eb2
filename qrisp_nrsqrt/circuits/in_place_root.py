"""The in-place integer square root, ``|N>|0> -> |N - q*q>|q>`` with ``q = isqrt(N)``."""

from collections.abc import Sequence
from dataclasses import field

from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import move_register
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.arithmetic.root import root_and_remainder
from qrisp_nrsqrt.arithmetic.step import Recurrence, step_ands
from qrisp_nrsqrt.circuits import reference
from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.circuits.spec import CircuitSpec, not_negative_controls
from qrisp_nrsqrt.circuits.widths import root_width
from qrisp_nrsqrt.primitives.gates import Qubit, Register, x
from qrisp_nrsqrt.primitives.sizes import STATIC, Condition, Size, pytree


@pytree
class InPlaceRoot(CircuitSpec):
    """The circuit of ``q_isqrt`` and ``isqrt_scope``. A negative radicand is left unchanged."""

    changes_inputs = True
    exponent = 0
    remedy = "a narrower radicand"

    #: The number of the radicand's integer bits, which are its highest value bits.
    bits: Size
    #: Whether to use the published circuit, which is ``method="reference"``.
    published: bool = field(metadata=STATIC)

    @property
    def width(self) -> Size:
        return root_width(self.bits)

    @property
    def working_bits(self) -> Size:
        return self.bits

    @property
    def has_gates(self) -> Condition:
        return self.bits > 0

    @property
    def leaves_garbage(self) -> bool:
        # Only a scope has an inverse pass, so only a scope gains from keeping its carries.
        return self.low_t and self.opens_scope

    def plan(
        self, plan: Plan, inputs: Sequence[Operand], result: Register, controls: list[Control]
    ) -> None:
        (operand,) = inputs
        plan.keeps_carries = self.leaves_garbage
        radicand = operand.qubits[operand.form.bits - self.bits : operand.form.bits]
        plan_root = self._plan_published if self.published else self._plan_recurrence
        with plan.combined_control(controls + not_negative_controls(operand)) as control:
            if self.result_is_clean or not controls:
                plan_root(plan, radicand, result, control)
            else:
                # Where a control is off, the result register may hold any value. The recurrence and
                # the published circuit both read the root as an operand, so the root is built on
                # clean ancillas and then moved into the result.
                own_root = plan.allocate(self.width)
                plan_root(plan, radicand, own_root, control)
                plan.append(move_register, control, result, own_root, inverse=True)

    def _plan_recurrence(
        self, plan: Plan, radicand: Register, root: Register, control: Qubit | None
    ) -> None:
        """Plan the recurrence, for both ``method="compact"`` and ``method="low_t"``.

        A radicand of odd width is padded with one clean qubit on top.
        """
        padding, width = self.bits & 1, self.width
        if plan.keeps_carries:
            work = plan.join(radicand, plan.allocate(padding))
            carries = plan.carries(0, lambda: step_ands(width, control is not None) + 2 * width - 1)
        else:
            work = plan.join(
                radicand, plan.allocate(padding + (1 if control is None else width + 1))
            )
            carries = Carries(work)
        recurrence = Recurrence(work, root, width, carries, padding == 1, control=control)
        plan.append(root_and_remainder, recurrence)

    def _plan_published(
        self, plan: Plan, radicand: Register, root: Register, control: Qubit | None
    ) -> None:
        """Plan the published circuit, which itself is never controlled.

        Under a control, the radicand is moved into a clean register only where the control is 1.
        Elsewhere the circuit runs on 0, whose root and remainder are both 0.
        """
        bits, width = int(self.bits), int(self.width)
        size = reference.circuit_width(bits)
        if control is None:
            remainder = radicand + plan.allocate(size - bits)
        else:
            remainder = plan.allocate(size)
            plan.append(move_register, control, radicand, remainder)
        # ``trial``, the paper's register F, starts as 1 and ends as 4q + 1, so the root is its
        # qubits from 2 up.
        trial = plan.allocate(2) + root + plan.allocate(size - width - 2)
        plan.append(x, trial[0])
        flag = plan.allocate(1)[0]
        # The gate of the call stands for the paper's ISQRT, so the parts go directly into it.
        for part in reference.PARTS:
            plan.append(part, remainder, trial, flag)
        plan.append(x, trial[0])
        if control is not None:
            plan.append(move_register, control, radicand[: width + 1], remainder, inverse=True)
