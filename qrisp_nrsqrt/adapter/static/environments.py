"""The ``with`` blocks around a call in a static program.

A session's own ``env_stack`` lacks the blocks that were opened before it was made, so they are read
from the chain that Qrisp keeps of all open blocks. After some of Qrisp's exceptions a dead
iteration or conjugation stays at the outer end of that chain. Nothing here depends on those.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias, cast

from qrisp import (
    ConditionEnvironment,
    ConjugationEnvironment,
    ControlEnvironment,
    CustomControlEnvironment,
    GateWrapEnvironment,
    Instruction,
    InversionEnvironment,
    IterationEnvironment,
    QuantumEnvironment,
    QuantumSession,
    QuantumVariable,
    Qubit,
    check_for_tracing_mode,
    gate_wrap_inner,
    merge,
)

from qrisp_nrsqrt.adapter.probes import unsupported_qrisp
from qrisp_nrsqrt.adapter.static.call_stack import running
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION

Entry: TypeAlias = Instruction | QuantumEnvironment

CONTROLS = (ControlEnvironment, ConditionEnvironment)
_STEERING = (*CONTROLS, InversionEnvironment)
_REPLAYS = (ConjugationEnvironment, IterationEnvironment)


def open_environments() -> list[QuantumEnvironment]:
    """The blocks that are open now, from the innermost out."""
    return _and_outward(QuantumEnvironment.deepest_environment[0])


def enclosing_environments() -> list[QuantumEnvironment]:
    """All blocks that will hold a gate placed now, from the innermost out.

    Qrisp evaluates a condition when it compiles it, after the blocks around it have been closed.
    """
    conditions = [frame.f_locals["self"] for frame in running(ConditionEnvironment.compile)]
    if not conditions:
        return open_environments()
    closed = [block for condition in conditions for block in _and_outward(condition.parent)]
    return list({id(block): block for block in [*open_environments(), *closed][::-1]}.values())[
        ::-1
    ]


def controls_in_sight() -> int:
    """How often an environment can control a gate placed now, at most."""
    return sum(isinstance(block, CONTROLS) for block in enclosing_environments())


def is_plainly_repeated() -> bool:
    """Whether an iteration is open, and no block that would write the allocations anew."""
    others = [block for block in enclosing_environments() if not isinstance(block, CONTROLS)]
    return bool(others) and all(
        isinstance(block, IterationEnvironment) and not block.precompile for block in others
    )


def is_in_precompiled_iteration() -> bool:
    return any(
        isinstance(block, IterationEnvironment) and block.precompile
        for block in enclosing_environments()
    )


def may_be_wrapped() -> bool:
    """Under a control on 0, a conjugation or a custom control wraps each gate too."""
    blocks = enclosing_environments()
    controls = [block for block in blocks if isinstance(block, ControlEnvironment)]
    on_zero = any(block.ctrl_state == "0" or block.invert for block in controls)
    wrapping = (ConjugationEnvironment, CustomControlEnvironment) * on_zero
    return is_in_gate_wrap() or any(isinstance(block, wrapping) for block in blocks)


def is_in_gate_wrap() -> bool:
    return any(isinstance(block, GateWrapEnvironment) for block in enclosing_environments())


def is_controlled_or_inverted() -> bool:
    """Whether a control or an inversion is open, which would take in a new session."""
    return any(isinstance(block, _STEERING) for block in open_environments())


def is_inverted() -> bool:
    """Whether a block will place the inverse of a gate placed now."""
    return any(
        isinstance(b, InversionEnvironment) or is_in_compute_function(b)
        for b in open_environments()
    )


def is_in_compute_function(block: QuantumEnvironment) -> bool:
    return isinstance(block, ConjugationEnvironment) and not hasattr(block, "conjugation_circ")


def is_controlled_in_conjugator() -> bool:
    """Whether a control has been opened inside the compute function of a conjugation."""
    blocks = open_environments()
    controls = [depth for depth, block in enumerate(blocks) if isinstance(block, CONTROLS)]
    return bool(controls) and any(map(is_in_compute_function, blocks[controls[0] :]))


def session_of(variable: QuantumVariable) -> QuantumSession:
    """The session of a static variable, which a merge may have changed."""
    return cast(QuantumSession, variable.qs)


def has_open_environment(session: QuantumSession) -> bool:
    return bool(session.env_stack)


def common_session(parts: Sequence[QuantumVariable | Qubit]) -> QuantumSession:
    """Merge the sessions of variables or qubits, and make them known to the open blocks.

    A control or an inversion passes over any variable that was made inside it and has met none
    from outside. And inside a block, ``gate_wrap`` places its gate twice if the gate has not met
    the function's first argument.
    """
    merge(parts)
    own = merge(parts[0])
    for wrapping_session in sessions_of_gate_wraps():
        merge(parts[0], wrapping_session)
    for block in open_environments():
        if isinstance(block, _STEERING):
            merge(parts[0], block.env_qs)
    # Not what those calls return: qubits refer to a session weakly, and a block's dies with it.
    session: QuantumSession = merge(parts[0])
    if session is not own:
        # An open ``<<`` is about to point the qubits back at the session that it knew.
        vars(session).setdefault("_nrsqrt_aliases", []).append(own)
    return session


def sessions_of_gate_wraps() -> list[QuantumSession]:
    """Return the session that each running ``gate_wrap`` has taken from its first argument."""
    # Every function that gate_wrap returns has the same code, so any one of them finds the others.
    return [frame.f_locals["qs"] for frame in running(gate_wrap_inner(print))]


def is_sure_to_be_clean(out: QuantumVariable | None) -> bool:
    """Whether a root register is certain to hold 0 where an open control is off.

    Not even a new one is under ``<<``, which aims it at another variable, or under ``invert``,
    which reverses time. Any block that is not known to be harmless counts as one of those.
    """
    if check_for_tracing_mode():
        return False
    blocks = open_environments()
    if not any(isinstance(block, CONTROLS) for block in blocks):
        return False
    harmless = (*CONTROLS, *_REPLAYS, GateWrapEnvironment)
    if not all(type(block) in harmless for block in blocks):
        return False
    if out is None:
        return True
    session = session_of(out)
    opened_since = session.env_stack
    if any(isinstance(block, _REPLAYS) for block in opened_since):
        return False
    history = [session.data, *(block.original_data for block in opened_since)]
    gates = [each for data in history for each in entries(data) if isinstance(each, Instruction)]
    return not touches(gates, set(out[:]))


def _and_outward(block: QuantumEnvironment | None) -> list[QuantumEnvironment]:
    blocks = []
    while block is not None:
        blocks.append(block)
        block = block.parent
    return blocks


def entries(data: Iterable[Entry]) -> Iterator[Entry]:
    """Each gate and each block that is not compiled yet, with all that such a block holds."""
    for entry in data:
        if isinstance(entry, QuantumEnvironment):
            yield entry
            yield from entries(entry.env_data)
        elif entry.op.name not in (ALLOCATION, DEALLOCATION):
            yield entry


def touches(data: Iterable[Entry], qubits: set[Qubit]) -> bool:
    """Whether a gate or a control is on one of them. A condition does not show what it reads."""
    return any(not qubits.isdisjoint(_qubits_of(entry)) for entry in entries(data))


def as_qubits(controls: Iterable[object]) -> list[Qubit]:
    """Return the qubits of a control, which keeps a ``QuantumBool`` from a list as it was given."""
    qubits: list[Qubit] = []
    for each in controls:
        if not isinstance(each, Qubit | QuantumVariable):
            raise unsupported_qrisp(f"its control keeps a {type(each).__name__} as a qubit")
        qubits += [each] if isinstance(each, Qubit) else each[:]
    return qubits


def _qubits_of(entry: Entry) -> Sequence[Qubit]:
    if isinstance(entry, ControlEnvironment):
        return as_qubits(entry.ctrl_qubits)
    return entry.qubits if isinstance(entry, Instruction) else ()
