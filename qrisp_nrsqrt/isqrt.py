"""The integer square root with its remainder, in place: ``q_isqrt`` and ``isqrt_scope``."""

from contextlib import AbstractContextManager
from typing import Literal, TypeAlias, get_args

from qrisp import QuantumFloat, check_for_tracing_mode

from qrisp_nrsqrt.circuits.in_place_root import InPlaceRoot
from qrisp_nrsqrt.frontend.checks import check_choice
from qrisp_nrsqrt.frontend.request import Request
from qrisp_nrsqrt.primitives.sizes import Format, at_least, choose

IntegerMethod: TypeAlias = Literal["compact", "reference", "low_t"]
INTEGER_METHODS: tuple[IntegerMethod, ...] = get_args(IntegerMethod)

_RADICAND = "the radicand"


def q_isqrt(
    radicand: QuantumFloat, *, out: QuantumFloat | None = None, method: IntegerMethod = "compact"
) -> QuantumFloat:
    """Return the integer square root of ``radicand``, and leave the remainder in ``radicand``.

    The call maps ``|a>|0>`` to ``|a - r*r>|r>``, where ``r = floor(sqrt(a))``. A negative ``a``
    gives ``r = 0`` and stays as it is. The call allocates the ancillas that it needs, returns them
    to 0 and frees them. It is also available as the method ``QuantumFloat.isqrt``.

    For a root of ``m`` bits, the default circuit takes at most ``m(m+1)/2 + 2m - 1``
    :term:`ANDs <AND>`. A signed radicand or a control adds ``2m - 1`` ANDs, and the two together
    add ``2m``. :func:`estimate_cost` gives the exact counts.

    Parameters
    ----------
    radicand : QuantumFloat
        The number under the root. It may be signed, and its exponent must be 0 or less. It keeps
        its size, exponent and sign qubit, so any fraction bits stay in the remainder.
    out : QuantumFloat, optional
        An existing variable to write the root into. It must have the exponent 0 and be wide enough.
        It must also hold 0, and the call cannot check that it does. Under ``invert`` it must hold
        the root instead, and the call resets it to 0 and restores the radicand.
    method : {"compact", "reference", "low_t"}
        The circuit to use. All three give the same values. ``"compact"`` is the cheapest.
        ``"reference"`` is the circuit of Muñoz-Coreas and Thapliyal, gate for gate, and does not
        work under Jasp. ``"low_t"`` saves T gates only in :func:`isqrt_scope`, and is the same as
        ``"compact"`` here.

    Returns
    -------
    QuantumFloat
        The root. It is ``out`` if that was given, or else a new unsigned integer. For a radicand
        with ``n`` integer bits, the new variable has ``ceil(n/2)`` qubits, and at least one.

    Raises
    ------
    TypeError
        If ``radicand`` or ``out`` is not a ``QuantumFloat``, or is a ``QuantumModulus``.
    ValueError
        - If a variable has been deleted, or the radicand has a positive exponent.
        - If the method is unknown, or ``"reference"`` is used under Jasp.
        - If the radicand has more than 512 integer bits. This limit does not apply under Jasp.
        - If ``out`` is too narrow, has an exponent other than 0, or shares qubits with the
          radicand.
        - If an enclosing control depends on the radicand or on ``out``. This is not checked under
          Jasp.
        - If the enclosing environments are nested in a way that Qrisp miscompiles. The message
          says how to rewrite them.

    See Also
    --------
    isqrt_scope : The same root and remainder, uncomputed at the end of a ``with`` statement.
    q_sqrt : A root with fraction bits, which leaves the radicand unchanged.

    Notes
    -----
    The root is non-restoring: it finds one bit with each addition. ``method="reference"`` is the
    circuit of Muñoz-Coreas and Thapliyal [1]_, as Kupryianau and Niemiec ported it to Qrisp [2]_,
    [3]_. The default circuit grew from it, and uses the AND and the adder of Gidney [4]_.

    The call changes its radicand, so it is :ref:`not allowed inside a condition on that radicand
    <changed-condition>`, such as ``with a == 3:``. Use :func:`isqrt_scope` there.

    For the same reason, ``@auto_uncompute`` cannot uncompute the root of a function's argument.
    Take the root of a copy there, as in ``q_isqrt(a.duplicate(init=True))``.

    References
    ----------
    .. [1] Muñoz-Coreas and Thapliyal, `arXiv:1712.08254 <https://arxiv.org/abs/1712.08254>`__.
    .. [2] Kupryianau and Niemiec, `arXiv:2507.12603 <https://arxiv.org/abs/2507.12603>`__.
    .. [3] Kupryianau and Niemiec, "Qrisp-Based Implementation and Experimental Evaluation of a
       T-Count-Optimized Non-Restoring Quantum Square-Root Circuit", Electronics 15(11), 2334
       (2026), `doi:10.3390/electronics15112334 <https://doi.org/10.3390/electronics15112334>`__.
    .. [4] Gidney, `arXiv:1709.06648 <https://arxiv.org/abs/1709.06648>`__.

    Examples
    --------
    >>> from qrisp import QuantumFloat, invert, multi_measurement
    >>> from qrisp_nrsqrt import q_isqrt
    >>> a = QuantumFloat(6)
    >>> a[:] = 41
    >>> root = q_isqrt(a)
    >>> multi_measurement([root, a])
    {(6, 5): 1.0}
    >>> with invert():
    ...     root = q_isqrt(a, out=root)
    ...
    >>> multi_measurement([root, a])
    {(0, 41): 1.0}
    """
    return _request(radicand, method).compute(out)


def isqrt_scope(
    radicand: QuantumFloat, *, method: IntegerMethod = "compact"
) -> AbstractContextManager[tuple[QuantumFloat, QuantumFloat]]:
    """Compute the integer square root and its remainder for the duration of a ``with`` statement.

    On entry, this :term:`scope` maps ``|a>|0>`` to ``|a - r*r>|r>``, where ``r = floor(sqrt(a))``,
    as :func:`q_isqrt` does. On exit it restores the radicand and deletes the root.

    The body of the ``with`` statement may read the root and the remainder and apply phases to them,
    but must leave their values as it found them. If the scope is inside a control environment, only
    its body is controlled, so entry and exit take no extra gates. An exception in the body reaches
    the caller unchanged.

    Entry and exit together take at most twice the :term:`ANDs <AND>` of ``q_isqrt``.

    Parameters
    ----------
    radicand : QuantumFloat
        The number under the root. It may be signed, and its exponent must be 0 or less. It holds
        the remainder until the scope ends.
    method : {"compact", "reference", "low_t"}
        The circuit to use. All three give the same values. ``"compact"`` takes the fewest qubits.
        ``"reference"`` is the circuit of Muñoz-Coreas and Thapliyal, and does not work under Jasp.
        ``"low_t"`` keeps each AND on an ancilla of its own until the scope ends. With
        measurement-based uncomputation (``compile_mcm=True``), the exit then takes no T gates.

    Returns
    -------
    context manager
        It yields the pair ``(root, remainder)``. The root has the format that :func:`q_isqrt`
        returns, and the remainder is the variable ``radicand`` itself.

    Raises
    ------
    TypeError
        If ``radicand`` is not a ``QuantumFloat``, or is a ``QuantumModulus``.
    ValueError
        - If the radicand has been deleted or has a positive exponent.
        - If the method is unknown, or ``"reference"`` is used under Jasp.
        - If the circuit exceeds the :ref:`size limits <static-limits>` that apply outside Jasp.
        - If an enclosing control qubit is one of the radicand's qubits. This is not checked under
          Jasp.
        - If the enclosing environments are nested in a way that Qrisp miscompiles. The message
          says how to rewrite them.

    Warns
    -----
    UserWarning
        If the body leaves a qubit of the root flipped. The scope also warns if exactly one thing in
        the body writes to the remainder or the root, and that is a call of this package that is not
        controlled, repeated or conjugated. There is no warning under Jasp.

    Examples
    --------
    >>> from qrisp import QuantumBool, QuantumFloat, mcx, multi_measurement
    >>> from qrisp_nrsqrt import isqrt_scope
    >>> a, is_square = QuantumFloat(6), QuantumBool()
    >>> a[:] = 49
    >>> with isqrt_scope(a) as (root, remainder):
    ...     _ = mcx(remainder, is_square, ctrl_state=0)
    ...
    >>> multi_measurement([a, is_square])
    {(49, True): 1.0}
    """
    return _request(radicand, method).scope_yielding(lambda root: (root, radicand))


def _request(radicand: QuantumFloat, method: IntegerMethod) -> Request[QuantumFloat]:
    return Request(
        {_RADICAND: radicand}, lambda formats: in_place_root_spec(formats[_RADICAND], method)
    )


def in_place_root_spec(radicand_format: Format, method: IntegerMethod) -> InPlaceRoot:
    """Check the radicand's format and the method, and return the circuit's spec."""
    check_choice("method", method, INTEGER_METHODS)
    if (radicand_format.exponent > 0) is True:
        raise ValueError(
            f"The radicand has the positive exponent {radicand_format.exponent}, so it cannot hold "
            "the remainder. Use q_sqrt, or a QuantumFloat whose exponent is 0 or less."
        )
    if method == "reference" and check_for_tracing_mode():
        raise ValueError(
            'method="reference" builds static circuits only. Under Jasp use method="compact", '
            "which gives the same values."
        )
    # Under Jasp the exponent may be traced. A positive one is then refused at run time.
    fits = radicand_format.exponent <= 0
    integer_bits = choose(fits, at_least(radicand_format.top, 0), 0)
    is_published, low_t = method == "reference", method == "low_t"
    return InPlaceRoot(integer_bits, is_published, name="isqrt", low_t=low_t, formats_fit=fits)
