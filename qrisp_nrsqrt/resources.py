"""``count_resources``: the qubits and gates of any static Qrisp program."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from qrisp import (
    QuantumArray,
    QuantumCircuit,
    QuantumSession,
    QuantumVariable,
    check_for_tracing_mode,
    transpile,
)

from qrisp_nrsqrt.adapter.garbage_collection import garbage_collection_paused
from qrisp_nrsqrt.adapter.static.sessions import has_open_environment, sessions_holding
from qrisp_nrsqrt.adapter.variables import entries_of
from qrisp_nrsqrt.frontend.checks import checked_bool
from qrisp_nrsqrt.frontend.circuit_checks import refuse_qiskit_circuit
from qrisp_nrsqrt.tools.adapter.elementary_kinds import toffolis_in
from qrisp_nrsqrt.tools.counting.gate_counts import GateCounts, counts_of, total
from qrisp_nrsqrt.tools.counting.schedule import width_and_depths
from qrisp_nrsqrt.tools.counting.summaries import Summarizer

#: The value of a figure that a record was built without. Every count has all its figures, so the
#: fields are annotated as ``int``.
_NOT_GIVEN: Any = None


@dataclass(frozen=True)
class Resources:
    """The frozen record that :func:`count_resources` returns.

    You may leave out the last three attributes when you build a record, and they are then ``None``.
    Two records are equal if their first six attributes are, so compare the other three by name.

    Attributes
    ----------
    qubits : int
        The width of the circuit, which is the most qubits that it needs at one time.
    t_count : int
        T gates and their inverses. A rotation by an odd multiple of 45 degrees counts as a T gate.
    t_depth : int
        The largest number of T gates on any path through the circuit. The gates that count as
        ``rotations`` add nothing to the T-depth.
    cnot_count : int
        CX, CY and CZ gates. As in Qrisp's own count, classically controlled gates are left out.
    measurements : int
        Measurements, including those that uncompute an :term:`AND`.
    rotations : int
        The non-Clifford gates that do not count as T gates, and any gate of unknown kind. The T
        gates that it would take to synthesise them are not in ``t_count``.
    toffolis : int
        Toffoli gates, CCZ gates and ANDs. An AND and its uncomputation count as one. An ``mcx``
        counts as the Toffoli gates that it is built from, including each one that is right only up
        to a phase.
    toffoli_depth : int
        The largest number of those ``toffolis`` on any path through the circuit.
    t_outside_toffolis : int
        The T gates that belong neither to one of the ``toffolis`` nor to an AND's uncomputation. So
        ``toffolis``, ``t_outside_toffolis`` and ``rotations`` cover each non-Clifford gate once. A
        Toffoli gate that arrives already decomposed counts here, as do those from ``transpile()``,
        from ``Jaspr.to_qc()``, and from the ``mcx`` methods ``"amy"`` and ``"maslov"``.

    Examples
    --------
    >>> from qrisp import QuantumCircuit
    >>> from qrisp_nrsqrt import count_resources
    >>> circuit = QuantumCircuit(3)
    >>> circuit.ccx(0, 1, 2)
    >>> circuit.t(0)
    >>> circuit.rz(0.1, 0)
    >>> counted = count_resources(circuit)
    >>> counted.t_count, counted.toffolis, counted.t_outside_toffolis, counted.rotations
    (8, 1, 1, 1)
    """

    qubits: int
    t_count: int
    t_depth: int
    cnot_count: int
    measurements: int
    rotations: int
    toffolis: int = field(default=_NOT_GIVEN, compare=False)
    toffoli_depth: int = field(default=_NOT_GIVEN, compare=False)
    t_outside_toffolis: int = field(default=_NOT_GIVEN, compare=False)


def count_resources(
    circuit: QuantumCircuit
    | QuantumSession
    | QuantumVariable
    | QuantumArray
    | Sequence[QuantumVariable | QuantumArray],
    *,
    compile: bool = True,
    compile_mcm: bool = False,
) -> Resources:
    """Count the qubits and elementary gates of any static Qrisp program.

    A static program is an ordinary one, which Jasp does not trace. Counting does not change the
    program. Python's garbage collector is paused during the count.

    Parameters
    ----------
    circuit : QuantumCircuit, QuantumSession, QuantumVariable, QuantumArray, or a list of variables
        A *finished circuit*, which is a ``QuantumCircuit`` that is not a session, is counted as it
        is. A variable or an array stands for its whole session. If the variables of a list or tuple
        belong to several sessions, the sessions count as running side by side: their qubits and
        gates add up, and each depth is that of the deepest session.
    compile : bool, default True
        If true, a session goes through Qrisp's compiler first, which takes nearly all of the time.
        If false, the session is counted as it is written, as the notes below describe.
    compile_mcm : bool, default False
        If true, :term:`ANDs <AND>` are uncomputed by measurement, which takes no T gate. If false,
        they are uncomputed by their unitary inverse.

    Returns
    -------
    Resources

    Raises
    ------
    TypeError
        If ``circuit`` has none of the types above, or an option is not a bool.
    ValueError
        For a traced variable, a session inside a ``with`` statement, an empty list, an angle that
        is not finite, or ``compile_mcm`` with a finished circuit.

    Notes
    -----
    With ``compile=False``, the gates keep their order and none is cancelled. A qubit counts from
    its allocation to its deallocation, and a freed qubit is used again. An ``mcx`` with the default
    method is counted as Qrisp's compiler would build it with enough clean ancillas, and those
    ancillas count too. The result can differ from the compiled count in these ways:

    - **Cancelled gates.** The compiler cancels a gate against an inverse right beside it, and
      merges neighbouring rotations, so the CNOT and rotation counts often differ a little. They
      differ by much where it cancels the Fourier transforms between two of Qrisp's ``+=``. If a
      program only calls this package's functions, the two T counts are equal, unless an AND ends up
      beside its own uncomputation. That can happen in a reciprocal root with ``rounding="ceil"``,
      and in a scope, such as :func:`sqrt_scope`, whose body leaves part of its result unread. The
      compiled count is then the lower one.
    - **Untouched inputs.** The compiler takes a qubit that no gate has touched yet to be 0. It may
      lend that qubit out as an ancilla, and it replaces a Fourier transform on such qubits by
      Hadamard gates. So the compiled count may leave out qubits and rotations that a real input
      needs. Put a gate such as ``h`` on every input first, or use ``compile=False``.
    - **Order.** The compiler reorders gates and allocations, which can raise or lower the qubits
      and the depths.
    - **Wide** ``mcx`` **gates.** The compiler gives an ``mcx`` only the qubits that happen to be
      free. If too few are free, the compiled circuit has fewer qubits than ``compile=False``
      reports, but more T gates or rotations.

    Examples
    --------
    >>> from qrisp import QuantumFloat
    >>> from qrisp_nrsqrt import count_resources, q_isqrt, q_sqrt
    >>> root = q_isqrt(QuantumFloat(6))
    >>> count_resources(root, compile_mcm=True)
    Resources(qubits=10, t_count=44, t_depth=15, cnot_count=99, measurements=10, rotations=0,
              toffolis=11, toffoli_depth=10, t_outside_toffolis=0)
    >>> count_resources(root, compile=False, compile_mcm=True).t_count
    44

    The next root is rounded to a multiple of 2. None of its gates touches the two lowest qubits of
    the radicand, so the compiler uses those qubits as ancillas:

    >>> coarse = q_sqrt(QuantumFloat(8), prec=-1)
    >>> count_resources(coarse).qubits, count_resources(coarse, compile=False).qubits
    (11, 13)
    """
    compile = checked_bool("compile", compile, default=True)
    # Qrisp's compiler also takes the name of the circuit with which it is to compute an AND.
    if not (compile and isinstance(compile_mcm, str) and compile_mcm in ("gidney", "margolus")):
        compile_mcm = checked_bool("compile_mcm", compile_mcm)
    with garbage_collection_paused():
        if isinstance(circuit, QuantumCircuit) and not isinstance(circuit, QuantumSession):
            if compile_mcm:
                raise ValueError(
                    "compile_mcm has no effect on a finished circuit. Pass the variable or session "
                    "instead, or use qs.compile(compile_mcm=True)."
                )
            return _count_finished(circuit)
        count = _count_compiled if compile else _count_as_written
        return _side_by_side([count(each, compile_mcm) for each in _checked_sessions(circuit)])


def _count_compiled(session: QuantumSession, compile_mcm: bool) -> Resources:
    return _count_finished(session.compile(compile_mcm=compile_mcm))


def _count_finished(circuit: QuantumCircuit) -> Resources:
    coarse = transpile(circuit, transpile_predicate=lambda gate: toffolis_in(gate) is None)
    flat = circuit.transpile()
    counts = total(Counter(counts_of(step.op) for step in flat.data).items())._replace(
        toffolis=sum(toffolis_in(step.op) or 0 for step in coarse.data),
        t_outside_toffolis=sum(
            counts_of(step.op).t_count for step in coarse.data if toffolis_in(step.op) is None
        ),
    )
    return Resources(
        qubits=flat.num_qubits(),
        t_depth=flat.depth(lambda gate: counts_of(gate).t_count, transpile=False),
        toffoli_depth=coarse.depth(lambda gate: toffolis_in(gate) or 0, transpile=False),
        **counts._asdict(),
    )


def _count_as_written(session: QuantumSession, compile_mcm: bool) -> Resources:
    if check_for_tracing_mode():
        raise ValueError("A Jasp trace is open. Count the static program outside the trace.")
    summary = Summarizer(compile_mcm).of_circuit(session)
    width, t_depth, toffoli_depth = width_and_depths(summary)
    return Resources(
        width, t_depth=t_depth, toffoli_depth=toffoli_depth, **summary.counts._asdict()
    )


def _side_by_side(parts: Sequence[Resources]) -> Resources:
    summed, deepest = ("qubits", *GateCounts._fields), ("t_depth", "toffoli_depth")
    return Resources(
        **{name: sum(getattr(part, name) for part in parts) for name in summed},
        **{name: max((getattr(part, name) for part in parts), default=0) for name in deepest},
    )


def _checked_sessions(program: object) -> list[QuantumSession]:
    if isinstance(program, QuantumSession):
        sessions = [program]
    else:
        given: list[Any] = [*program] if isinstance(program, list | tuple) else [program]
        if not given:
            raise ValueError("The list is empty. Pass at least one variable.")
        sessions = sessions_holding([part for each in given for part in _checked_parts(each)])
    if any(map(has_open_environment, sessions)):
        raise ValueError("The session has an open environment. Count after the with statement.")
    return sessions


def _checked_parts(variable: object) -> list[QuantumVariable]:
    if not isinstance(variable, QuantumVariable | QuantumArray):
        refuse_qiskit_circuit(variable, "count")
        raise TypeError(
            f"Cannot count a {type(variable).__name__} here. Pass one Qrisp QuantumCircuit or "
            "QuantumSession, or else a QuantumVariable, a QuantumArray or a flat list of those two."
        )
    if not isinstance(variable.qs, QuantumSession):
        raise ValueError(
            "A traced variable has no circuit yet. Use qrisp.count_ops, or count the circuit "
            "from make_jaspr(...)(...).to_qc(...)."
        )
    return entries_of(variable)
