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
    """Return ``a * b``, exactly, and leave both as they are.

    The map is ``|a, b>|0> -> |a, b>|a * b>``. Factors of ``n`` and ``m <= n`` qubits take at most
    ``n*m + n + 2m - 2`` ANDs and no rotation. A constant takes at most ``n + 1`` for each digit of
    its non-adjacent form, and a positive power of two takes none.

    Parameters
    ----------
    a, b : QuantumFloat or real number
        A variable has any format, and the same one twice gives its square. One factor may be a
        number with a short binary form, as in the ``origin`` of :func:`q_hypot`.
    out, method
        As for :func:`q_sumsq`, but ``out`` needs a sign if the result has one.

    Returns
    -------
    QuantumFloat
        ``out``, or a new variable that is signed only if the product can be negative. Its exponent
        is the sum of the factors', where a number has that of its lowest set bit. It never
        overflows, and is at most one bit too wide.

    Raises
    ------
    TypeError
        If neither factor is a ``QuantumFloat``, or one is neither that nor a plain real number.
    ValueError
        For a number with no short binary form, and for the variables, controls and blocks that
        :func:`q_sqrt` refuses.

    See Also
    --------
    prod_scope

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
    """Hold the result of :func:`q_prod` for the length of a ``with`` block.

    It takes that function's arguments but ``out``, gives its result in the same format, and
    behaves as :func:`sqrt_scope` does. Entry and exit together take at most twice the ANDs of
    ``q_prod``, or the same with ``"low_t"``.

    Examples
    --------
    >>> from qrisp import QuantumFloat
    >>> from qrisp_nrsqrt import prod_scope, q_iadd
    >>> a, b, total = QuantumFloat(2), QuantumFloat(2), QuantumFloat(5)
    >>> a[:], b[:], total[:] = 2, 3, 10
    >>> with prod_scope(a, b) as product:
    ...     q_iadd(total, product)
    >>> total.get_measurement()
    {16: 1.0}
    """
    return _request(a, b, method).scope()


def _request(a: object, b: object, method: Method) -> Request[QuantumFloat]:
    factors = {"the first factor": a, "the second factor": b}
    inputs = variables_among(factors, "factor", "multiply plain numbers with *")
    if a is b:
        del inputs["the second factor"]

    def design(formats: Mapping[str, Format]) -> CircuitSpec:
        variables = tuple(formats.values())
        if a is b:
            return PRODUCT.spec(SumOfSquares(variables), method=method)
        constants = tuple(
            checked_constant(number, role, variables[0].exponent, use="factor")
            for role, number in factors.items()
            if role not in formats
        )
        second = constants[0] if constants else variables[1]
        return PRODUCT.spec(Product(variables[0], second), method=method)

    def with_constant(role: str, number: Fraction) -> Request[QuantumFloat]:
        first, second = (factors | {role: number}).values()
        return _request(first, second, method)

    return Request(inputs, design, with_constant=with_constant)
