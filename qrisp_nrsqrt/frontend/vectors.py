"""The coordinates, origin and softening that ``q_hypot``, ``q_rhypot`` and ``q_sumsq`` take."""

import numbers
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any, SupportsFloat, TypeAlias

import jax
import numpy as np
from qrisp import QuantumArray, QuantumFloat, QuantumVariable

from qrisp_nrsqrt.circuits.input_stages import SumOfSquares
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.frontend.constant_checks import checked_constant
from qrisp_nrsqrt.frontend.operations import OutOfPlaceOperation
from qrisp_nrsqrt.frontend.request import Request
from qrisp_nrsqrt.primitives.sizes import Format, at_most, is_traced

Coordinates: TypeAlias = QuantumFloat | QuantumArray
Origin: TypeAlias = Sequence[QuantumFloat | SupportsFloat] | np.ndarray[Any, Any] | QuantumArray

_SOFTENING = "the softening"


def vector_request(
    operation: OutOfPlaceOperation,
    coordinates: tuple[Coordinates, ...],
    origin: Origin | None,
    softening: SupportsFloat,
    **options: Any,
) -> Request[QuantumFloat]:
    """Check the shapes of the coordinates and the origin, and return the request for the call."""
    by_role = _coordinates_by_role(coordinates)
    entries = {} if origin is None else _origin_by_role(origin, len(by_role))
    given = entries | {_SOFTENING: softening}
    inputs = by_role | {
        role: each for role, each in entries.items() if isinstance(each, QuantumVariable)
    }
    constant = partial(checked_constant, prec=options.get("prec"))

    def make_spec(values: Mapping[str, object], formats: Mapping[str, Format]) -> CircuitSpec:
        coordinate_formats = tuple(formats[role] for role in by_role)
        origin = tuple(
            formats[role] if role in formats else constant(values[role], role, form.exponent)
            for role, form in zip(entries, coordinate_formats, strict=False)
        )
        finest_exponent = reduce(at_most, [form.exponent for form in formats.values()])
        softening = constant(values[_SOFTENING], _SOFTENING, finest_exponent, use="softening")
        return operation.spec(SumOfSquares(coordinate_formats, origin, softening), **options)

    def with_constant(role: str, number: Fraction) -> Request[QuantumFloat]:
        return Request(inputs, partial(make_spec, given | {role: number}))

    return Request(inputs, partial(make_spec, given), with_constant=with_constant)


def _coordinates_by_role(coordinates: tuple[Coordinates, ...]) -> dict[str, QuantumFloat]:
    """Check the list of coordinates, and give each its role, such as "coordinate 2"."""
    if len(coordinates) == 1 and isinstance(coordinates[0], QuantumArray):
        coordinates = _entries(coordinates[0], "The QuantumArray")
    if not coordinates:
        raise TypeError("There are no coordinates. Pass one QuantumFloat or more as arguments.")
    by_role = {}
    for number, coordinate in enumerate(coordinates, 1):
        if isinstance(coordinate, numbers.Number) or is_traced(coordinate):
            raise TypeError(
                f"Coordinate {number} is the plain number {coordinate}. A coordinate must be a "
                "QuantumFloat. Pass a constant coordinate as softening=, a point to measure from "
                "as origin=, and the precision as prec=."
            )
        if isinstance(coordinate, list | tuple | QuantumArray):
            raise TypeError(
                f"Coordinate {number} is a {type(coordinate).__name__}. Unpack it with *, so that "
                "each entry is an argument of its own, or pass one QuantumArray alone."
            )
        by_role[f"coordinate {number}"] = coordinate
    return by_role


def _origin_by_role(origin: object, count: int) -> dict[str, object]:
    if isinstance(origin, QuantumArray | np.ndarray | jax.Array):
        # Indexing a concrete JAX array during a trace gives tracers, so NumPy indexes it instead.
        is_concrete = isinstance(origin, jax.Array) and not is_traced(origin)
        origin = _entries(np.asarray(origin) if is_concrete else origin, "The origin")
    if not isinstance(origin, Sequence) or isinstance(origin, str | bytes):
        raise TypeError(
            f"The origin is of type {type(origin).__name__}. Pass a sequence or an array with one "
            "entry for each coordinate, such as origin=(u, 1.5), or origin=(u,) for one coordinate."
        )
    if len(origin) != count:
        raise ValueError(
            f"The origin has {len(origin)} entries, and the vector has {count}. Pass one entry for "
            "each coordinate, with 0 where nothing is to be subtracted."
        )
    return {f"entry {number} of the origin": entry for number, entry in enumerate(origin, 1)}


def _entries(array: Any, subject: str) -> tuple[Any, ...]:
    if len(array.shape) != 1:
        raise ValueError(
            f"{subject} has the shape {array.shape}, but a vector has one dimension. Pass one row "
            "of it, or call its flatten() method."
        )
    return tuple(array[i] for i in range(array.shape[0]))
