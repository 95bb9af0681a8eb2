"""The exact product, as a function and as a scope."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import SupportsFloat

from qrisp import QuantumFloat

from qrisp_nrsqrt.circuits.input_stages import SumOfSquares
from qrisp_nrsqrt.circuits.products import Product
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.frontend.checks import variables_among
from qrisp_nrsqrt.frontend.constant_checks import checked_constant
from qrisp_nrsqrt.frontend.operations import PRODUCT, Method
from qrisp_nrsqrt.frontend.request import Request
from qrisp_nrsqrt.primitives.sizes import Format


def q_prod(
    a: QuantumFloat | SupportsFloat,
    b: QuantumFloat | SupportsFloat,
    *,
    out: QuantumFloat | None = None,
    method: Method = "compact",
) -> QuantumFloat:
    """Return the exact product ``a * b``.

    The call maps ``|a, b>|0>`` to ``|a, b>|a * b>``. The factors are unchanged and every ancilla is
    returned to 0 and freed.

    If the factors are variables of ``n`` and ``m`` qubits, with ``m <= n``, the circuit takes at
    most ``n*m + n + 2m - 2`` :term:`ANDs <AND>` and no phase rotations. A constant factor is
    written in binary with the digits -1, 0 and 1 (its non-adjacent form), and each nonzero digit
    takes at most ``n + 1`` ANDs. A power of two, such as 4 or 0.25, takes none.

    Parameters
    ----------
    a, b : QuantumFloat or real number
        The factors. A variable may have any format, and passing the same variable twice gives its
        square. One factor may be a plain number. It is never rounded, so it must have a short
        binary form: 0.75 is accepted, but 0.1 would need more than 50 bits and is refused.
    out : QuantumFloat, optional
        An existing variable to write the result into. It must have the exponent of the result, be
        wide enough, and be signed if the product can be negative. It must also hold 0, and the call
        cannot check that it does. Under ``invert`` it must hold the result instead, and the call
        resets it to 0.
    method : {"compact", "low_t"}
        The choice matters only under a control. A controlled call computes the result on ancillas,
        copies it out under the control, and uncomputes the ancillas. ``"low_t"`` then saves T gates
        by keeping each AND on an ancilla of its own. Without a control, both methods give the same
        circuit.

    Returns
    -------
    QuantumFloat
        The product. It is ``out`` if that was given, or else a new variable, which is signed only
        if the product can be negative. Its exponent is the sum of the factors' exponents, where the
        exponent of a plain number is the position of its lowest set bit. The new variable never
        overflows, and is at most one bit wider than needed.

    Raises
    ------
    TypeError
        If neither factor is a ``QuantumFloat``, or a factor is neither a ``QuantumFloat`` nor a
        plain real number.
    ValueError
        If a number has no short binary form. The cases listed for :func:`q_sqrt` apply too.

    See Also
    --------
    prod_scope : The same product, uncomputed at the end of a ``with`` statement.

    Examples
    --------
    >>> from qrisp import QuantumFloat, multi_measurement
    >>> from qrisp_nrsqrt import q_prod
    >>> a, b = QuantumFloat(3, -1), QuantumFloat(2, signed=True)
    >>> a[:], b[:] = 2.5, -3
    >>> multi_measurement([q_prod(a, b), q_prod(0.75, a)])
    {(-7.5, 1.875): 1.0}
    """
    return _request(a, b, method).compute(out)


def prod_scope(
    a: QuantumFloat | SupportsFloat, b: QuantumFloat | SupportsFloat, *, method: Method = "compact"
) -> AbstractContextManager[QuantumFloat]:
    """Compute the exact product ``a * b`` for the duration of a ``with`` statement.

    This :term:`scope` computes the product when the ``with`` statement is entered, and uncomputes
    and deletes it on exit.

    The body of the ``with`` statement may read the factors and the product and apply phases to
    them, but must leave their values as it found them. If the scope is inside a control
    environment, only its body is controlled, so entry and exit take no extra gates. An exception in
    the body reaches the caller unchanged.

    Entry and exit together take at most twice the :term:`ANDs <AND>` of :func:`q_prod`. With
    ``method="low_t"`` they take as many as ``q_prod``.

    Parameters
    ----------
    a, b : QuantumFloat or real number
        The factors. A variable may have any format, and passing the same variable twice gives its
        square. One factor may be a plain number. It is never rounded, so it must have a short
        binary form: 0.75 is accepted, but 0.1 would need more than 50 bits and is refused.
    method : {"compact", "low_t"}
        ``"compact"`` reuses its ancillas. ``"low_t"`` keeps each AND on an ancilla of its own until
        it is uncomputed, which takes more qubits and about half the T gates. Both give the same
        values.

    Returns
    -------
    context manager
        It yields the product as a ``QuantumFloat``, in the format that :func:`q_prod` returns.

    Raises
    ------
    TypeError, ValueError
        In the same cases as :func:`q_prod`.

    Warns
    -----
    UserWarning
        If the body leaves a qubit of the product flipped. The scope also warns if exactly one thing
        in the body writes to a factor or the product, and that is a call of this package that is
        not controlled, repeated or conjugated. There is no warning under Jasp.

    Examples
    --------
    >>> from qrisp import QuantumFloat
    >>> from qrisp_nrsqrt import prod_scope, q_iadd
    >>> a, b, total = QuantumFloat(2), QuantumFloat(2), QuantumFloat(5)
    >>> a[:], b[:], total[:] = 2, 3, 10
    >>> with prod_scope(a, b) as product:
    ...     q_iadd(total, product)
    ...
    >>> total.get_measurement()
    {16: 1.0}
    """
    return _request(a, b, method).scope()


def _request(a: object, b: object, method: Method) -> Request[QuantumFloat]:
    factors = {"the first factor": a, "the second factor": b}
    inputs = variables_among(factors, "factor", "multiply plain numbers with *")
    if a is b:
        del inputs["the second factor"]

    def make_spec(formats: Mapping[str, Format]) -> CircuitSpec:
        variable_formats = tuple(formats.values())
        if a is b:
            return PRODUCT.spec(SumOfSquares(variable_formats), method=method)
        constants = tuple(
            checked_constant(number, role, variable_formats[0].exponent, use="factor")
            for role, number in factors.items()
            if role not in formats
        )
        second = constants[0] if constants else variable_formats[1]
        return PRODUCT.spec(Product(variable_formats[0], second), method=method)

    def with_constant(role: str, number: Fraction) -> Request[QuantumFloat]:
        first, second = (factors | {role: number}).values()
        return _request(first, second, method)

    return Request(inputs, make_spec, with_constant=with_constant)
