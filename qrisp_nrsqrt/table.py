"""``oracle_table`` and ``OracleTable``, which show what an oracle does to each input."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, SupportsFloat

import numpy as np
from qrisp import QuantumArray, QuantumVariable, check_for_tracing_mode

from qrisp_nrsqrt.adapter.static.environments import is_controlled_or_inverted
from qrisp_nrsqrt.adapter.variables import entries_of, is_static
from qrisp_nrsqrt.frontend.checks import check_count
from qrisp_nrsqrt.frontend.constant_checks import checked_number
from qrisp_nrsqrt.tools.verification import explicit_inputs, sampling
from qrisp_nrsqrt.tools.verification.angles import PHASE_ROUNDING
from qrisp_nrsqrt.tools.verification.columns import Array, ColumnFormat, ColumnSet, numbers_of
from qrisp_nrsqrt.tools.verification.comparison import Comparison, Model
from qrisp_nrsqrt.tools.verification.exact import exact_value
from qrisp_nrsqrt.tools.verification.oracle import Oracle

MAX_ROWS = 2**26


@dataclass(frozen=True, eq=False, repr=False)
class OracleTable:
    """The truth table of an oracle, with a phase for each input. :func:`oracle_table` returns it.

    The table has one row for each input that was run. Each attribute except ``exhaustive`` is a
    read-only NumPy array with one entry for each row. The values of a ``QuantumArray`` have the
    shape ``(rows, *array.shape)``. The values of a list of variables are a tuple with one NumPy
    array for each variable. Use :meth:`check` to compare the table with a classical model.

    All values are exact. A NumPy array has the dtype ``bool``, ``int64`` or ``float64`` if that
    dtype can hold every value that the variable can take. Otherwise the array holds ``int`` or
    ``Fraction`` objects.

    Attributes
    ----------
    inputs
        The values of the variables before the oracle ran.
    after
        The values of the same variables after the oracle ran.
    results
        The values of the variable or variables that the oracle returned, or ``None`` if it returned
        no variable.
    phases
        The phase that the oracle gave each input, in radians, above -pi and up to pi. It includes
        the global phase of Qrisp's unitary.
    marked
        Whether the phase is pi, which is how a Grover oracle marks a solution.
    exhaustive : bool
        Whether the rows include every possible input.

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
    #: Whether the rows are a random sample, as opposed to all inputs or the user's ``inputs``.
    _is_sampled: bool = False
    #: The positions, among the numbers of the results, of the oracle's own arguments.
    _echoes: tuple[int, ...] = ()

    def __repr__(self) -> str:
        rows, marked = len(self.phases), np.count_nonzero(self.marked)
        other_phases = np.count_nonzero(self.phases) - marked
        parts = [f"{'all' if self.exhaustive else 'only'} {rows} inputs", f"{marked} marked"]
        parts += [f"{other_phases} with other phases"] * bool(other_phases)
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
        """Compare every row with a classical model of the oracle, and raise if a row differs.

        Each model is a Python function that takes one input and returns what the oracle should give
        for it. The input is a Python number, or for a list of variables a tuple with one value for
        each. The value of a ``QuantumArray`` is a tuple too, nested once for each further axis. A
        model may return numbers from Python, NumPy, JAX, mpmath or SymPy.

        Without ``marked`` and ``phase``, every phase must be 0. Without ``after``, the variables
        must be unchanged. Without ``result``, the results are not compared. A check that passes
        says nothing about inputs that are not among the rows.

        Parameters
        ----------
        marked : function, optional
            Returns whether the phase of an input should be pi. Every other input must have the
            phase 0, unless you pass ``phase`` too.
        phase : function, optional
            Returns the expected phase in radians. Phases are compared modulo 2 pi, to within 1e-10.
            If the model returns a float, the tolerance grows by 1e-15 of its magnitude. An ``int``,
            a ``Fraction``, a ``Decimal`` or a number from mpmath or SymPy counts as an *exact
            angle*, and is reduced modulo 2 pi without loss, however large it is.
        result : function, optional
            Returns the expected value of what the oracle returned, in the same shape.
        after : function, optional
            Returns the expected values of the variables after the oracle, in the shape of an input.
        atol : real number, optional
            How far a value may be from what ``result`` or ``after`` returns. By default, values are
            compared exactly.
        phase_atol : real number, optional
            How far each phase may be off, in radians. The default is ``atol`` if you pass
            ``phase``, and otherwise 0.

        Raises
        ------
        AssertionError
            If a row is wrong. The message has the number of wrong rows, and the smallest wrong
            input with its actual and expected values. If the only difference is a global phase, the
            message says so.
        TypeError, ValueError
            If a model is not a function, if a tolerance is not a non-negative number, or if you
            pass ``result`` although the oracle returned no variable.

        Warns
        -----
        UserWarning
            If a broken oracle could pass the check too. The message begins with "This check". The
            cases are:

            - The rows are a sample, and ``marked`` marks all of them or none of them.
            - The rows are a sample, you do not pass ``marked``, and the models that you do pass
              expect the same on every row. An argument that the oracle merely returns does not
              count as a difference.
            - ``marked`` returns ``None`` on every row, or returns NaN, a string or a collection on
              any row.
            - The tolerance for phases is pi or more, or ``atol`` is 1 or more for a
              ``QuantumBool``.
            - ``phase`` returns a float above 1e12, which is too coarse to compare.
            - ``phase`` returns an exact angle, and a row passes only because rounding could explain
              its error. Gates have float angles, so an error of 1e-15 of the angle is accepted.
              The accepted error is at most 0.001 radians, unless the model's number has too few
              digits to be that accurate itself.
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
        if phase_atol is None:
            phase_atol = 0 if phase is None else for_values
        for_phases = float(min(_checked_tolerance("phase_atol", phase_atol), Fraction(np.pi)))
        fields = self.inputs, self.after, self.results, self.phases, self.marked
        origin = self._is_sampled, self._echoes
        mismatch, messages = Comparison(*fields, *origin, models, for_values, for_phases).verdict()
        for message in messages:
            warnings.warn(message, stacklevel=2)
        if mismatch:
            raise AssertionError(mismatch)


def oracle_table(
    function: Callable[[Any], object],
    variables: QuantumVariable | QuantumArray | Sequence[QuantumVariable | QuantumArray],
    *,
    inputs: Iterable[Any] | None = None,
    samples: int = 2**16,
    seed: int = 0,
) -> OracleTable:
    """Run an oracle on many basis states, and return the values and the phase that each one gets.

    The table is a truth table with phases, so it shows mistakes that a measurement hides. The run
    also checks that the oracle uncomputes its ancillas, and names a failing input if it does not.

    An oracle of X gates and phase gates, with any controls, is simulated on classical bits, at any
    number of qubits. An oracle with Hadamard gates runs far more slowly, on the simulator of
    :func:`simulate`. Qrisp's ``*``, ``==`` and automatic uncomputation all use Hadamard gates. A
    run that takes more than two seconds shows a progress bar on a terminal or in a notebook.

    Parameters
    ----------
    function : callable
        The oracle, which is static Qrisp code such as a Grover oracle or :func:`q_isqrt`. It is
        called once, and its only argument is a fresh copy of ``variables``. It may return a
        variable, or a list or tuple of variables, whose values become the table's ``results``.
    variables : QuantumFloat, QuantumBool, a QuantumArray of either, or a list of those
        The variables whose sizes, exponents and signs the inputs have. Their values are ignored.
        The function may read their formats, but must apply its gates to its argument.
    inputs : iterable or NumPy array, optional
        The inputs to run, which become the rows in the same order. Each input is a value, or for a
        list of variables a tuple with one value for each.
    samples : int, default 2**16
        The largest number of rows if you pass no ``inputs``. If there are no more possible inputs
        than this, the table has all of them in ascending order. Otherwise it has a sample of this
        size, which is described in the notes.
    seed : int, default 0
        The seed of the sample. The same seed gives the same rows.

    Returns
    -------
    OracleTable
        The inputs, with the values and the phase that the oracle gave each.

    Raises
    ------
    RuntimeError
        If the oracle is broken in one of these ways. The message names a failing input or the
        variable at fault.

        - A qubit is 1 where it must be 0, as for :func:`simulate`.
        - A variable that the function creates neither ends as 0 nor is returned.
        - A measurement or a reset finds a 1.
        - An input ends in a superposition of basis states.
        - The function applies a gate to one of ``variables`` itself, or returns one.
        - The function uses a variable that it neither receives nor creates, in a way that the notes
          do not allow.
    TypeError
        If an argument has none of the types above, or if the function returns a variable of another
        type, or a scope such as :func:`sqrt_scope` that it never entered.
    ValueError
        In any of these cases:

        - An input is out of range, or is not a multiple of its variable's resolution
          ``2**exponent``.
        - The table would have no rows, or more than 2**26.
        - An array among the variables or the results is empty.
        - ``oracle_table`` is called under Jasp, a control or ``invert``.
        - The oracle has a gate that :func:`simulate` refuses, or exceeds the limits of
          :func:`simulate` even on a single input.

    See Also
    --------
    OracleTable.check : Compare the table with a classical model of the oracle.

    Notes
    -----
    A sample starts with the edge cases: 0, the smallest positive value, both ends of the range,
    each power of two and its neighbours, and equal values in several variables. The other rows are
    random and may repeat. Half of them are uniform over the range, and half are uniform over the
    bit lengths, so that small values occur too.

    Afterwards your program has the same gates and variables as before, even if ``oracle_table``
    raises. You can call it inside ``@gate_wrap`` and other environments, except a control and
    ``invert``.

    An *outer variable* is a variable of your program that the function neither receives nor
    creates. The function may use one only if it holds 0 beforehand, and either ends as 0 or is
    returned as a result.

    Every variable that the function creates is part of the oracle, even if it never interacts with
    the inputs. Its phase is in the table, and it must end as 0 or be returned. The one exception is
    a variable that one of Qrisp's own functions creates, and that never interacts with yours.

    The function may keep a variable that it creates, as in a cache. Afterwards a kept ancilla holds
    0, and a returned constant holds its value. If the table cannot tell what a kept variable should
    hold, any use of it raises a ``RuntimeError``. :ref:`The manual <kept-variables>` has the rule.

    Examples
    --------
    >>> import math
    >>> from qrisp import QuantumFloat, z
    >>> from qrisp_nrsqrt import isqrt_scope, less_scope, oracle_table
    >>> def mark_squares(n):
    ...     with isqrt_scope(n) as (root, rest), less_scope(rest, 1) as exact:
    ...         z(exact)
    ...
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
    input_values, exhaustive = _input_rows(variables, inputs, int(samples), int(seed))
    oracle = Oracle(function, variables)
    after, results, phases = oracle.run(input_values)
    # Two comparisons take less memory than abs, which would copy the phases.
    marked = phases > np.pi - PHASE_ROUNDING
    marked |= phases < PHASE_ROUNDING - np.pi
    phases.flags.writeable = marked.flags.writeable = False
    fields = input_values.field, after.field, results and results.field, phases, marked
    return OracleTable(*fields, exhaustive, inputs is None and not exhaustive, oracle.echoes)


def _input_rows(variables: Any, inputs: object, samples: int, seed: int) -> tuple[ColumnSet, bool]:
    """Return the inputs of all rows, and whether they include every possible input."""
    is_list = isinstance(variables, list | tuple)
    columns = _checked_columns(variables if is_list else [variables])
    every = 2 ** sum(number.size for number in numbers_of(columns))
    rows = None if inputs is None else explicit_inputs.as_rows(inputs, MAX_ROWS)
    count = min(every, samples) if rows is None else len(rows)
    if not 0 < count <= MAX_ROWS:
        raise ValueError(
            f"A table must have from 1 to {MAX_ROWS} rows, but this one would have "
            f"{'more' if count else 'none'}. Change inputs or samples, or make several tables."
        )
    input_values = ColumnSet(columns, is_list, count)
    if rows is not None:
        explicit_inputs.write_inputs(input_values, rows)
        return input_values, explicit_inputs.has_every_input(input_values)
    if count == every:
        sampling.write_every_input(input_values)
    else:
        sampling.write_sample(input_values, seed)
    return input_values, count == every


def _checked_columns(variables: Sequence[object]) -> list[ColumnFormat]:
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
        columns.append(ColumnFormat.of(each, "variables"))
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
