"""``simulate``: a session's own gates, without Qrisp's compiler."""

from collections.abc import Sequence
from functools import cache
from operator import call
from typing import Any, TypeAlias

from qrisp import QuantumArray, QuantumSession, QuantumVariable, Qubit, check_for_tracing_mode

from qrisp_nrsqrt.placement.collector import collector_paused
from qrisp_nrsqrt.placement.static.blocks import has_open_block
from qrisp_nrsqrt.simulation.decoding import decoder_of
from qrisp_nrsqrt.simulation.outcomes import most_likely_first
from qrisp_nrsqrt.simulation.runner import run

Measured: TypeAlias = QuantumVariable | QuantumArray


def simulate(variables: Measured | Sequence[Measured]) -> dict[Any, float]:
    """Return the exact probability of each outcome, most likely first.

    It runs the session's gates as they stand, and leaves the session as it was. Its time and memory
    go with the basis states that have an amplitude, and hardly with the qubits. A run of more than
    two seconds shows a bar on a terminal or in a notebook.

    Parameters
    ----------
    variables : QuantumVariable, QuantumArray, or a list or tuple of those
        One gives the keys of its ``get_measurement()``, and a list those of ``multi_measurement``.

    Returns
    -------
    dict
        The probabilities have twelve digits.

    Raises
    ------
    RuntimeError
        If the program is broken: a qubit may be 1 where it is freed, where it is the target of an
        AND, or after that AND is undone.
    TypeError
        If ``variables`` is none of these.
    ValueError
        For an open ``with`` block, a deleted or traced variable, an unbound parameter or an unknown
        gate. For more than 3967 qubits at once, basis states that could outgrow 4 GB, or more than
        2**23 outcomes.

    See Also
    --------
    SparseBackend

    Examples
    --------
    >>> from qrisp import QuantumFloat, h
    >>> from qrisp_nrsqrt import q_rsqrt, simulate
    >>> a = QuantumFloat(4)
    >>> a[:] = 1
    >>> _ = h(a[3])
    >>> simulate([a, q_rsqrt(a, prec=16)])
    {(1, 1.0): 0.5, (9, 0.3333282470703125): 0.5}
    """
    is_list = isinstance(variables, list | tuple)
    measured: list[Any] = [*variables] if isinstance(variables, list | tuple) else [variables]
    if not measured:
        raise ValueError("The list is empty. Pass at least one variable.")
    registers = [_checked_register(each) for each in measured]
    # Not merged, which would change them.
    sessions = [*dict.fromkeys(session for session, _ in registers)]
    with collector_paused():
        outcomes = run(sessions, [(sessions.index(own), qubits) for own, qubits in registers])
        decoders = [cache(decoder_of(each)) for each in measured]
        labelled = ((tuple(map(call, decoders, codes)), each) for codes, each in outcomes)
        return most_likely_first(
            (labels if is_list else labels[0], each) for labels, each in labelled
        )


def _checked_register(measured: object) -> tuple[QuantumSession, list[Qubit]]:
    """Its session, and its qubits from the lowest bit of its code up."""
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
    if has_open_block(measured.qs):
        raise ValueError("The session has an open environment. Simulate after the with block.")
    for part in parts:
        if part.is_deleted():
            raise ValueError(
                f"The variable {part.name} has been deleted or uncomputed. Simulate before that, "
                "or copy its value with cx. A scope deletes its result as it ends."
            )
    return measured.qs, [qubit for part in parts for qubit in part]
