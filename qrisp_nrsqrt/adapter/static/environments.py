"""Finding out which environments surround a call in a static program.

A session's ``env_stack`` lacks the environments that were opened before the session was created. So
we follow Qrisp's global chain instead, which leads from ``deepest_environment`` through each
``parent``. After some of Qrisp's exceptions, an iteration or conjugation that is no longer open
stays at the outer end of that chain. Such a leftover does no harm here.
"""

from qrisp import (
    ConditionEnvironment,
    ConjugationEnvironment,
    ControlEnvironment,
    CustomControlEnvironment,
    GateWrapEnvironment,
    InversionEnvironment,
    IterationEnvironment,
    QuantumEnvironment,
)

from qrisp_nrsqrt.adapter.static.call_stack import frames_of

CONTROLS = (ControlEnvironment, ConditionEnvironment)
CONTROLS_AND_INVERSIONS = (*CONTROLS, InversionEnvironment)


def open_environments() -> list[QuantumEnvironment]:
    """Return the environments that are open now, from the innermost out."""
    return _with_parents(QuantumEnvironment.deepest_environment[0])


def enclosing_environments() -> list[QuantumEnvironment]:
    """Return all environments that will hold a gate placed now, from the innermost out.

    Qrisp calls the function that evaluates a ``ConditionEnvironment`` only when it compiles that
    condition. The environments around the condition are closed by then, but still apply to the
    function's gates. So we find the condition on the call stack, and add its parents to the open
    environments.
    """
    conditions = [frame.f_locals["self"] for frame in frames_of(ConditionEnvironment.compile)]
    closed = [each for condition in conditions for each in _with_parents(condition.parent)]
    # If an environment is in the list twice, keep the occurrence that is further out.
    outermost_first = {id(each): each for each in reversed([*open_environments(), *closed])}
    return [*reversed(outermost_first.values())]


def count_enclosing_controls() -> int:
    """Return an upper bound on the control qubits that environments add to a gate placed now.

    Qrisp reduces each control environment to one control qubit. The gate cannot take more wires
    later, so it needs the ancillas for that many controls now.
    """
    return sum(isinstance(each, CONTROLS) for each in enclosing_environments())


def is_in_precompiled_iteration() -> bool:
    """Whether the call is in an iteration that Qrisp compiles once, ahead of the whole program.

    Our gate must stay whole in that early compilation, which it recognises by the call stack. The
    trial of that probe is slow, so we run it only in a program that needs the probe.
    """
    return any(
        isinstance(each, IterationEnvironment) and each.precompile
        for each in enclosing_environments()
    )


def may_be_wrapped() -> bool:
    """Whether Qrisp may wrap a gate placed now in a new gate of its own.

    A wrapper does not declare which qubits it changes, so automatic uncomputation would build its
    unitary. A call on many qubits must be refused before that exhausts the memory. ``gate_wrap``
    makes a wrapper. Under a single control qubit on 0, Qrisp also wraps each gate of a conjugation
    or of a custom control.
    """
    environments = enclosing_environments()
    has_control_on_zero = any(
        isinstance(each, ControlEnvironment) and (each.ctrl_state == "0" or each.invert)
        for each in environments
    )
    wraps_under_control_on_zero = any(
        isinstance(each, ConjugationEnvironment | CustomControlEnvironment) for each in environments
    )
    return is_in_gate_wrap() or (has_control_on_zero and wraps_under_control_on_zero)


def is_in_gate_wrap() -> bool:
    """Whether a ``gate_wrap`` will hold a gate placed now.

    The other gates in that wrapper may make its unitary huge, even if the call has few qubits.
    """
    return any(isinstance(each, GateWrapEnvironment) for each in enclosing_environments())


def is_controlled_or_inverted() -> bool:
    """Whether a control or an inversion is open.

    Either would apply to a new session's gates too, so a tool cannot run a program of its own then.
    """
    return any(isinstance(each, CONTROLS_AND_INVERSIONS) for each in open_environments())


def will_be_inverted() -> bool:
    """Whether an open environment will place the inverse of a gate placed now.

    Inversion reverses the order of the gates, so a fence that must follow the inverse has to be
    placed before the gate.
    """
    return any(
        isinstance(each, InversionEnvironment) or is_in_compute_function(each)
        for each in open_environments()
    )


def is_in_compute_function(environment: QuantumEnvironment) -> bool:
    """Whether the environment is a conjugation whose compute function is still running.

    A gate of the compute function is placed a second time, inverted, and a gate of the body is not.
    Qrisp sets ``conjugation_circ`` only once that function has returned.
    """
    is_conjugation = isinstance(environment, ConjugationEnvironment)
    return is_conjugation and not hasattr(environment, "conjugation_circ")


def is_controlled_in_compute_function() -> bool:
    """Whether a control has been opened inside the compute function of a conjugation.

    Such a control must not be left empty. If it has several qubits, it would never free its
    ancilla, and ``conjugate`` refuses a compute function that leaves a qubit allocated.
    """
    environments = open_environments()
    controls = [depth for depth, each in enumerate(environments) if isinstance(each, CONTROLS)]
    return bool(controls) and any(map(is_in_compute_function, environments[controls[0] :]))


def _with_parents(environment: QuantumEnvironment | None) -> list[QuantumEnvironment]:
    environments = []
    while environment is not None:
        environments.append(environment)
        environment = environment.parent
    return environments
