"""The error for a dirty qubit, which is 1 where it must be 0, and its message."""

from typing import NamedTuple, TypeAlias

from qrisp_nrsqrt.tools.simulation.steps import Kind

#: The name of the last function of this package whose gates have started to run, and whether they
#: are still running. It is ``None`` before the first such function.
LastCall: TypeAlias = tuple[str, bool] | None

_EVENTS = {
    Kind.FREE: "is freed",
    Kind.AND: "is the target of an AND",
    Kind.UNCOMPUTE_AND: "is uncomputed as the target of an AND",
    Kind.END_CLEAN: "is left behind, neither uncomputed nor returned",
    Kind.MEASURE: "is measured",
    Kind.RESET: "is reset",
}
_USUAL_CAUSES = (
    "The usual causes are that the body of a scope changed the value of an input or of the "
    "result, that out was not 0, or that {}"
)
_AND_ADVICE = _USUAL_CAUSES.format(
    "Qrisp's gidney_adder or qcla is under a control. Under a control, add with q_iadd."
)
_MEASUREMENT_ADVICE = (
    "A measurement or reset that depends on the input stops the inputs from interfering. "
    "Uncompute the qubit with gates instead."
)
_ADVICE = {
    Kind.FREE: _USUAL_CAUSES.format("a variable was deleted before it was uncomputed."),
    Kind.AND: _AND_ADVICE,
    Kind.UNCOMPUTE_AND: _AND_ADVICE,
    Kind.END_CLEAN: (
        "Unless the qubit is 1 on every input, it stays entangled with the input. Use a scope, "
        "uncompute its variable, or return its variable, alone or in a flat list or tuple."
    ),
    Kind.MEASURE: _MEASUREMENT_ADVICE,
    Kind.RESET: _MEASUREMENT_ADVICE,
}


class Cause(NamedTuple):
    """Why a slot must be 0: the kind of step that requires it, and where the run was then."""

    kind: Kind
    slot: int
    last_call: LastCall


class DirtyQubit(RuntimeError):
    """Raised by a runner. Its caller, which knows the names of the qubits, writes the message.

    From the sparse runner, ``wire`` is the number of the dirty wire. From the bit runner and from a
    batch, it is a mask of the rows in which the qubit is 1.
    """

    def __init__(self, cause: Cause, wire: int, probability: float = 1) -> None:
        super().__init__(f"A dirty qubit {_EVENTS[cause.kind]}.")
        self.cause, self.wire, self.probability = cause, wire, probability

    def message(self, subject: str, when: str, advice: str | None = None) -> str:
        kind, _, last_call = self.cause
        where = f" {'in' if last_call[1] else 'after'} {last_call[0]}" if last_call else ""
        where *= kind is not Kind.END_CLEAN
        return f"{subject} {_EVENTS[kind]}{where}, and is 1 {when}. {advice or _ADVICE[kind]}"
