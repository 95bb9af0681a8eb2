"""``simulate``: a session's own gates, without Qrisp's compiler."""

from collections.abc import Hashable, Sequence
from operator import getitem
from typing import Any, TypeAlias

from qrisp import QuantumArray, QuantumSession, QuantumVariable, check_for_tracing_mode

from qrisp_nrsqrt.adapter.garbage_collection import garbage_collection_paused
from qrisp_nrsqrt.adapter.static.environments import has_open_environment
from qrisp_nrsqrt.adapter.static.wide_outcomes import with_lookup_by_value
from qrisp_nrsqrt.frontend.checks import check_flag
from qrisp_nrsqrt.simulation.amplitudes import pure_state
from qrisp_nrsqrt.simulation.decoding import labels_of
from qrisp_nrsqrt.simulation.outcomes import Codes, most_likely_first, probabilities
from qrisp_nrsqrt.simulation.program import Program
from qrisp_nrsqrt.simulation.runner import final_state

Measured: TypeAlias = QuantumVariable | QuantumArray


def simulate(
    variables: Measured | Sequence[Measured], *, amplitudes: bool = False, check: bool = True
) -> dict[Any, Any]:
    """Return the exact probability of each outcome, most likely first.

    It runs the session's gates as they stand, and leaves the session as it was. Its time and memory
    go with the basis states that have an amplitude, and hardly with the qubits. A run of more than
    two seconds shows a bar on a terminal or in a notebook.

    Parameters
    ----------
    variables : QuantumVariable, QuantumArray, or a list or tuple of those
        One gives the keys of its ``get_measurement()``, and a list those of ``multi_measurement``.
        Integers keep every bit. A number with a fraction is a float, unless floats would merge
        two outcomes of its variable, in which case it is an exact ``Fraction``. The outcome of an
        array that NumPy's types cannot hold has Python numbers as entries, and either a tuple of
        those or an ``OutcomeArray`` looks it up.
    amplitudes : bool, default False
        Give each outcome's complex amplitude instead, with the global phase of Qrisp's unitary.
        Other qubits must not be entangled with the variables. If they are in a superposition of
        their own, their likeliest value counts as having no phase, and of equals the lowest.
    check : bool, default True
        If false, nothing is taken for a fault. The gates run exactly as they stand: a misused AND
        has its true phases, and a dirty qubit stays entangled.

    Returns
    -------
    dict
        The values have twelve digits. An outcome whose probability is below 1e-20 is taken for
        rounding, and left out.

    Raises
    ------
    RuntimeError
        If the program is broken: a qubit may be 1 where it is freed, where it is the target of an
        AND, or after that AND is undone.
    TypeError
        If ``variables`` is none of these, or an option is no bool.
    ValueError
        For an open ``with`` block, a deleted or traced variable, an unbound parameter or an unknown
        gate. For more than 3967 qubits at once, basis states that could outgrow 4 GB or what
        ``ulimit`` allows, or more than 2**23 outcomes. With ``amplitudes``, if the variables have
        no pure state of their own.

    See Also
    --------
    SparseBackend, oracle_table

    Examples
    --------
    >>> from qrisp import QuantumFloat, h, s
    >>> from qrisp_nrsqrt import q_rsqrt, simulate
    >>> a = QuantumFloat(4)
    >>> a[:] = 1
    >>> _ = h(a[3])
    >>> simulate([a, q_rsqrt(a, prec=16)])
    {(1, 1.0): 0.5, (9, 0.3333282470703125): 0.5}
    >>> b = QuantumFloat(2)
    >>> _ = h(b), s(b[0])
    >>> simulate(b, amplitudes=True)
    {0: (0.5+0j), 1: 0.5j, 2: (0.5+0j), 3: 0.5j}
    """
    check_flag("amplitudes", amplitudes)
    check_flag("check", check)
    is_list = isinstance(variables, list | tuple)
    measured: list[Any] = [*variables] if isinstance(variables, list | tuple) else [variables]
    if not measured:
        raise ValueError("The list is empty. Pass at least one variable.")
    parts = [_checked_parts(each) for each in measured]

    def label(codes: Codes) -> Hashable:
        labels = tuple(map(getitem, labels_by_code, codes))
        return labels if is_list else labels[0]

    with garbage_collection_paused():
        program = Program.behind((part for own in parts for part in own), check)
        registers = [program.slots(qubit for part in own for qubit in part[:]) for own in parts]
        state = final_state(program, keeps_phase=amplitudes)
        outcomes = probabilities(state, registers)
        labels_by_code = [
            labels_of(each, {codes[i] for codes, _ in outcomes}) for i, each in enumerate(measured)
        ]
        ranked = most_likely_first((label(codes), each) for codes, each in outcomes)
        if not amplitudes:
            return with_lookup_by_value(ranked)
        if len(ranked) < len(outcomes):
            raise ValueError(
                "Several basis states have the same label, so that label has no single amplitude. "
                "Use a type whose decoder tells them apart, such as QuantumVariable."
            )
        pure = pure_state(program, state, registers)
        by_label = {label(codes): pure.get(codes, 0j) for codes, _ in outcomes}
        return with_lookup_by_value({key: by_label[key] for key in ranked})


def _checked_parts(measured: object) -> list[QuantumVariable]:
    """Its variables, from the lowest bits of its code up."""
    if not isinstance(measured, QuantumVariable | QuantumArray):
        raise TypeError(
            f"Cannot simulate a {type(measured).__name__}. Pass a QuantumVariable, a QuantumArray "
            "or a flat list of those. Run a QuantumCircuit with SparseBackend().run(circuit)."
        )
    if check_for_tracing_mode() or not isinstance(measured.qs, QuantumSession):
        raise ValueError(
            "A Jasp trace has no gates to run yet. Call simulate in a static program, or pass the "
            "circuit from make_jaspr(...)(...).to_qc(...) to SparseBackend().run."
        )
    parts = [*measured.flatten()][::-1] if isinstance(measured, QuantumArray) else [measured]
    if has_open_environment(measured.qs):
        raise ValueError("The session has an open environment. Simulate after the with statement.")
    for part in parts:
        if part.is_deleted():
            raise ValueError(
                f"The variable {part.name} has been deleted or uncomputed. Simulate before that, "
                "or copy its value with cx. A scope deletes its result when it ends."
            )
    return parts
