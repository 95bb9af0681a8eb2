"""What an oracle does to each input."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, SupportsFloat

import numpy as np
from qrisp import QuantumArray, QuantumVariable, check_for_tracing_mode

from qrisp_nrsqrt.adapter.garbage_collection import garbage_collection_paused
from qrisp_nrsqrt.adapter.static.environments import is_controlled_or_inverted
from qrisp_nrsqrt.adapter.variables import is_static
from qrisp_nrsqrt.frontend.checks import check_count
from qrisp_nrsqrt.frontend.constant_checks import checked_number
from qrisp_nrsqrt.verification import explicit_inputs, sampling
from qrisp_nrsqrt.verification.angles import PHASE_ROUNDING
from qrisp_nrsqrt.verification.columns import (
    Array,
    Column,
    ColumnSet,
    entries_of,
    numbers_of,
    spans,
)
from qrisp_nrsqrt.verification.comparison import Comparison, Model
from qrisp_nrsqrt.verification.exact import exact_value
from qrisp_nrsqrt.verification.oracle import Oracle

MAX_ROWS = 2**26


@dataclass(frozen=True, eq=False, repr=False)
class OracleTable:
    """What :func:`oracle_table` returns: read-only NumPy arrays with one entry for each row.

    Values are exact. They are ``bool``, ``int64`` or ``float64`` where that holds every value of
    the variable's format, and else ``int`` or ``Fraction`` objects. A ``QuantumArray`` adds its
    axes after the first. A list of variables gives a tuple of such arrays.

    Attributes
    ----------
    inputs, after
        The values of the variables before and after the call.
    results
        Those of the variable, or of each variable, that the function returned. Else ``None``.
    phases
        In radians, above -pi and up to pi, with the global phase of Qrisp's unitary.
    marked
        True where the phase is pi.
    exhaustive : bool
        Whether every input is among the rows.

    Examples
    --------
    >>> from qrisp import QuantumFloat
    >>> from qrisp_nrsqrt import oracle_table, q_isqrt
    >>> table = oracle_table(q_isqrt, QuantumFloat(80), inputs=[41, 10**24])
    >>> table.results.tolist(), table.after.tolist()
    ([6, 1000000000000], [5, 0])
    """

    inputs: Any
    after: Any
    results: Any
    phases: Array
    marked: Array
    exhaustive: bool
    #: Whether the rows were drawn at random, rather than given or complete.
    _is_sampled: bool = False

    def __repr__(self) -> str:
        rows, marked = len(self.phases), np.count_nonzero(self.marked)
        turned = np.count_nonzero(self.phases) - marked
        parts = [f"{'all' if self.exhaustive else 'only'} {rows} inputs", f"{marked} marked"]
        parts += [f"{turned} with other phases"] * bool(turned)
        parts += ["with results"] * (self.results is not None)
        return f"<OracleTable: {', '.join(parts)}>"

    def check(
        self,
        *,
        marked: Model | None = None,
        phase: Model | None = None,
        result: Model | None = None,
        after: Model | None = None,
        atol: SupportsFloat | None = None,
        phase_atol: SupportsFloat | None = None,
    ) -> None:
        """Compare every row with classical models of the oracle, each a function of one input.

        An input comes as Python numbers, with a tuple for a list of variables and for each axis of
        an array. What is not named must be untouched: the variables come back as they were, and
        the phase is 0. An unnamed result is not compared. A model may return numbers from NumPy,
        JAX, mpmath or SymPy. A pass says nothing of the inputs that are not among the rows.

        Parameters
        ----------
        marked : function, optional
            Whether the phase is pi. Elsewhere it must be 0, unless ``phase`` is named too.
        phase : function, optional
            The phase in radians. It is compared modulo 2 pi, to 1e-10. A float may be off by a
            further 1e-15 of its size. An ``int``, a ``Fraction``, a ``Decimal`` or a number from
            mpmath or SymPy is reduced exactly, at any size.
        result, after : function, optional
            The values of what was returned, and of the variables afterwards, in their shapes.
        atol : real number, optional
            How far a named ``result`` or ``after`` may be off. Without it, values are compared
            exactly.
        phase_atol : real number, optional
            How far each phase may be off, in radians. It defaults to ``atol`` if ``phase`` is
            named, and else to 0.

        Raises
        ------
        AssertionError
            With the number of wrong rows, and the smallest such input with what it gave and what
            was expected. It says so if one global phase is all that differs.
        TypeError, ValueError
            If one of the four is no function, a tolerance is no number from 0 up, or ``result`` is
            named and the oracle returned no variable.

        Warns
        -----
        UserWarning
            If a broken oracle could pass too. The message begins with "This check".

            - The rows are a sample, and ``marked`` is the same on all of them. Without ``marked``,
              no model tells two rows of the sample apart.
            - ``marked`` returns ``None`` on every row, or NaN, a string or a collection on any.
            - The tolerance for phases is pi or more, or ``atol`` is 1 or more for a
              ``QuantumBool``.
            - ``phase`` returns a float above 1e12, which is too coarse to compare.
            - A phase differs from an exact angle by what rounding could explain. That is 1e-15 of
              the angle, as gates have float angles, but no more than 0.001 radians unless the
              model's own number has too few digits.
        """
        named = {"marked": marked, "phase": phase, "result": result, "after": after}
        models = {name: model for name, model in named.items() if model is not None}
        for name, model in models.items():
            _check_function(name, model)
        if result is not None and self.results is None:
            raise ValueError(
                "The oracle returned no variable. Return one, or check after= instead."
            )
        for_values = _checked_tolerance("atol", 0 if atol is None else atol)
        for_phases = None if phase_atol is None else _checked_tolerance("phase_atol", phase_atol)
        fields = self.inputs, self.after, self.results, self.phases, self.marked
        comparison = Comparison(*fields, self._is_sampled, models, for_values, for_phases)
        with garbage_collection_paused():
            verdict = comparison.verdict()
        for message in verdict.warnings:
            warnings.warn(message, stacklevel=2)
        if verdict.mismatch:
            raise AssertionError(verdict.mismatch)


def oracle_table(
    function: Callable[[Any], object],
    variables: QuantumVariable | QuantumArray | Sequence[QuantumVariable | QuantumArray],
    *,
    inputs: Iterable[Any] | None = None,
    samples: int = 2**16,
    seed: int = 0,
) -> OracleTable:
    """Run a function's gates on many basis states, and return each one's values and phase.

    Flips and phases run on bits, at any number of qubits. A function with Hadamard gates, such as
    Qrisp's ``*``, ``==`` and uncomputation have, runs far more slowly on the simulator of
    :func:`simulate`. A run of more than two seconds shows a bar on a terminal or in a notebook.

    Afterwards your program has the gates and variables that it had before, also if the table
    raises. A table works inside ``@gate_wrap`` and other environments, except a control and
    ``invert``.

    The function may use an outer variable, which is one that it neither receives nor creates, only
    if that variable holds 0, and either ends as 0 or is returned as the result. Every variable that
    the function creates counts, even if it never meets the inputs: its phase is in the table, and
    it must end as 0 or be returned. The one exception is a variable that a function of Qrisp's
    creates and that never meets any of your variables.

    Parameters
    ----------
    function : callable
        Static Qrisp code, such as a Grover oracle or :func:`q_isqrt`. It is called once, with new
        copies of ``variables`` as its one argument, and may return a variable or several.
    variables : QuantumFloat, QuantumBool, a QuantumArray of either, or a list of those
        They give only the formats, and stay untouched.
    inputs : iterable or NumPy array, optional
        The rows, in their order. Each is a value, or a tuple with one for each variable of a list.
    samples : int, default 2**16
        Without ``inputs``, the rows are all inputs in ascending order, if there are no more than
        this. Else they are this many. The edges come first: 0, one step, the ends of the range,
        each power of two and its neighbours, and equal values in several variables. The rest are
        random and may repeat, half of them even over the range and half over the lengths in bits.
    seed : int, default 0
        The same seed gives the same rows.

    Returns
    -------
    OracleTable

    Raises
    ------
    RuntimeError
        With a failing input, if the oracle is broken: in a way that :func:`simulate` catches, by a
        variable that is left neither 0 nor returned, or by a measurement or reset that finds 1. Or
        if an input ends on no single basis state. With the name of an outer variable, if the
        function uses it in any other way than the two above.
    TypeError
        If an argument is none of the above, or the function returns a scope or another kind of
        variable.
    ValueError
        For an input off the grid or out of range, no rows or more than 2**26, and a call under
        Jasp, a control or ``invert``. For what :func:`simulate` refuses, even with one row.

    Examples
    --------
    >>> import math
    >>> from qrisp import QuantumFloat, z
    >>> from qrisp_nrsqrt import isqrt_scope, less_scope, oracle_table
    >>> def mark_squares(n):
    ...     with isqrt_scope(n) as (root, rest), less_scope(rest, 1) as exact:
    ...         z(exact)
    >>> table = oracle_table(mark_squares, QuantumFloat(6))
    >>> table
    <OracleTable: all 64 inputs, 8 marked>
    >>> table.inputs[table.marked]
    array([ 0,  1,  4,  9, 16, 25, 36, 49])
    >>> table.check(marked=lambda n: math.isqrt(n) ** 2 == n)
    """
    _check_function("function", function)
    check_count("samples", samples, 1)
    check_count("seed", seed, 0)
    sheet, exhaustive = _input_sheet(variables, inputs, int(samples), int(seed))
    with garbage_collection_paused():
        after, results, phases = Oracle(function, variables).run(sheet)
    marked = np.empty(len(phases), bool)
    for span in spans(len(phases)):
        marked[span] = np.pi - abs(phases[span]) <= PHASE_ROUNDING
    phases.flags.writeable = marked.flags.writeable = False
    fields = sheet.field, after.field, results and results.field, phases, marked
    return OracleTable(*fields, exhaustive, inputs is None and not exhaustive)


def _input_sheet(variables: Any, inputs: object, samples: int, seed: int) -> tuple[ColumnSet, bool]:
    """And whether it has every input."""
    is_list = isinstance(variables, list | tuple)
    columns = _checked_columns(variables if is_list else [variables])
    every = 2 ** sum(number.size for number in numbers_of(columns))
    rows = None if inputs is None else explicit_inputs.as_rows(inputs, MAX_ROWS)
    count = min(every, samples) if rows is None else len(rows)
    if not 0 < count <= MAX_ROWS:
        raise ValueError(
            f"A table has from 1 to {MAX_ROWS} rows, and this one would have "
            f"{'more' if count else 'none'}. Change inputs or samples, or make several tables."
        )
    sheet = ColumnSet(columns, is_list, count)
    if rows is not None:
        explicit_inputs.write_given(sheet, columns, is_list, rows)
        return sheet, explicit_inputs.has_every_input(sheet)
    if count == every:
        sampling.write_every_input(sheet)
    else:
        sampling.write_sample(sheet, seed)
    return sheet, count == every


def _checked_columns(variables: Sequence[object]) -> list[Column]:
    if not variables:
        raise ValueError("The list of variables is empty. Pass at least one.")
    if check_for_tracing_mode() or is_controlled_or_inverted():
        raise ValueError(
            "Call oracle_table outside Jasp, a control and invert. To tabulate a controlled or "
            "inverted oracle, put the with statement inside the function."
        )
    columns = []
    for each in variables:
        if not isinstance(each, QuantumVariable | QuantumArray):
            raise TypeError(
                f"variables holds a {type(each).__name__}. Pass a QuantumFloat, a QuantumBool, a "
                "QuantumArray or a flat list of those."
            )
        if not all(map(is_static, entries_of(each))):
            raise ValueError("A variable was created in a Jasp trace. Create it outside the trace.")
        columns.append(Column.of(each, "variables"))
    return columns


def _checked_tolerance(name: str, given: object) -> Fraction:
    exact = None if isinstance(given, bool) else exact_value(given)
    tolerance = checked_number(given, f"the tolerance {name}") if exact is None else exact
    if tolerance < 0:
        raise ValueError(f"{name} is {given}. Pass a number from 0 up.")
    return tolerance


def _check_function(name: str, function: object) -> None:
    if not callable(function):
        raise TypeError(
            f"{name} is of type {type(function).__name__}. Pass a function of one input."
        )
