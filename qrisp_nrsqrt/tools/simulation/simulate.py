"""``simulate``, which runs the gates of a session without calling Qrisp's compiler."""

from collections.abc import Hashable, Sequence
from operator import getitem
from typing import Any, TypeAlias

from qrisp import QuantumArray, QuantumSession, QuantumVariable, check_for_tracing_mode

from qrisp_nrsqrt.adapter.garbage_collection import garbage_collection_paused
from qrisp_nrsqrt.adapter.static.sessions import has_open_environment, sessions_holding
from qrisp_nrsqrt.adapter.variables import entries_of
from qrisp_nrsqrt.frontend.checks import checked_bool
from qrisp_nrsqrt.tools.adapter.decoding import labels_of
from qrisp_nrsqrt.tools.adapter.wide_outcomes import with_lookup_by_value
from qrisp_nrsqrt.tools.simulation.amplitudes import pure_state
from qrisp_nrsqrt.tools.simulation.outcomes import Codes, most_likely_first, probabilities
from qrisp_nrsqrt.tools.simulation.program import Program
from qrisp_nrsqrt.tools.simulation.runner import final_state

Measured: TypeAlias = QuantumVariable | QuantumArray


def simulate(
    variables: Measured | Sequence[Measured], *, amplitudes: bool = False, check: bool = True
) -> dict[Any, Any]:
    """Simulate a static Qrisp program, and return the exact probability of each outcome.

    Use it in place of ``get_measurement()`` or ``multi_measurement`` for a program with many
    qubits. The simulator is sparse: its time and memory depend on the number of basis states with a
    nonzero amplitude, and hardly on the number of qubits. It also checks that every ancilla is
    uncomputed.

    The gates run without Qrisp's compiler, and the session stays unchanged. A run that takes more
    than two seconds shows a progress bar on a terminal or in a notebook.

    Parameters
    ----------
    variables : QuantumVariable, QuantumArray, or a list or tuple of those
        The variables to measure. For one variable or array, the keys of the result are those of
        its ``get_measurement()``. For a list or tuple, they are tuples as in ``multi_measurement``.
    amplitudes : bool, default False
        Whether to return the complex amplitude of each outcome instead of its probability. The
        variables must not be entangled with any other qubit.
    check : bool, default True
        Whether to raise ``RuntimeError`` for a dirty ancilla, which is 1 where it must be 0. The
        check covers freed qubits and the targets of :term:`ANDs <AND>`, such as
        ``mcx(..., method="gidney")``. With ``check=False``, every gate runs exactly as it is
        defined: a dirty qubit stays entangled, and an AND whose target is not 0 adds the relative
        phases of its definition.

    Returns
    -------
    dict
        The probability or amplitude of each outcome, to twelve digits, with the most likely outcome
        first. An outcome with a probability below 1e-20 counts as a rounding error and is left out.

    Raises
    ------
    RuntimeError
        If a qubit has a chance of being 1 where it must be 0: when it is freed, before an AND is
        computed onto it, or after that AND is uncomputed.
    TypeError
        If ``variables`` has none of the types above, or an option is not a bool.
    ValueError
        In any of these cases:

        - The list or an array is empty.
        - An environment is still open, or a variable is deleted or belongs to a Jasp trace.
        - A gate has an unbound parameter, or is unknown and has no definition.
        - More than 3967 qubits are in use at once, or there are more than 2**23 outcomes.
        - The basis states could outgrow 4 GB, or the memory that ``ulimit`` allows.
        - ``amplitudes`` is true, and the variables have no pure state of their own.

    See Also
    --------
    SparseBackend : The same simulator as a Qrisp backend.
    oracle_table : The effect of an oracle on each basis state.

    Notes
    -----
    An integer outcome keeps every bit, however wide its variable is. An outcome with fraction bits
    is a ``float``. If two outcomes of a variable would round to the same ``float``, its outcomes
    are exact instead, with a ``Fraction`` wherever a ``float`` is not exact. If no NumPy number
    type can hold the outcome of an array, its entries are Python numbers.

    Look up the outcome of an array with a tuple of its entries, as in ``outcomes[2**40, 1]``. An
    ``OutcomeArray`` works too, but Qrisp wraps the integers of a list to 32 bits, so
    ``OutcomeArray([2**40, 1])`` would find the outcome ``(0, 1)``.

    The amplitudes have the global phase of Qrisp's unitary. If the qubits outside ``variables`` are
    in a superposition of their own, that phase could be assigned to either side. The most likely
    value of the outside qubits is then taken to have the phase 0. Among equally likely values, the
    lowest is used.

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
    amplitudes = checked_bool("amplitudes", amplitudes)
    check = checked_bool("check", check, default=True)
    is_list = isinstance(variables, list | tuple)
    measured: list[Any] = [*variables] if isinstance(variables, list | tuple) else [variables]
    if not measured:
        raise ValueError("The list is empty. Pass at least one variable.")
    parts = [_checked_parts(each) for each in measured]

    def label(codes: Codes) -> Hashable:
        labels = tuple(map(getitem, labels_by_code, codes))
        return labels if is_list else labels[0]

    with garbage_collection_paused():
        program = Program(sessions_holding(part for own in parts for part in own), check)
        registers = [program.slots(qubit for part in own for qubit in part[:]) for own in parts]
        state = final_state(program, keeps_phase=amplitudes)
        outcomes = probabilities(state, registers)
    # A variable's decoder may be the user's own code, so the collector is not paused for it.
    labels_by_code = [
        labels_of(each, {codes[i] for codes, _ in outcomes}) for i, each in enumerate(measured)
    ]
    with garbage_collection_paused():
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
    """Return the variable, or an array's entries in the order of its code, lowest bits first."""
    if not isinstance(measured, QuantumVariable | QuantumArray):
        raise TypeError(
            f"Cannot simulate a {type(measured).__name__}. Pass a QuantumVariable, a QuantumArray "
            "or a flat list of those. Run a QuantumCircuit with SparseBackend().run(circuit)."
        )
    if isinstance(measured, QuantumArray) and 0 in measured.shape:
        raise ValueError("The QuantumArray is empty. Pass an array with at least one entry.")
    if check_for_tracing_mode() or not isinstance(measured.qs, QuantumSession):
        raise ValueError(
            "A Jasp trace has no gates to run yet. Call simulate in a static program, or pass the "
            "circuit from make_jaspr(...)(...).to_qc(...) to SparseBackend().run."
        )
    parts = entries_of(measured)[::-1]
    if has_open_environment(measured.qs):
        raise ValueError("The session has an open environment. Simulate after the with statement.")
    for part in parts:
        if part.is_deleted():
            raise ValueError(
                f"The variable {part.name} has been deleted or uncomputed. Simulate before that, "
                "or copy its value with cx. A scope deletes its result when it ends."
            )
    return parts
