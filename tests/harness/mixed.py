"""A call whose arguments mix variables and plain numbers, and what it must give."""

import itertools
import random

from hypothesis import strategies as st

from tests.harness.calls import edge_codes, result_of, variables
from tests.harness.exact import exact_code, sum_of_squares, value_of

small_constants = st.builds(lambda n, e: n * 2.0**e, st.integers(-20, 20), st.integers(-3, 2))


def formats(most_bits):
    return st.tuples(st.integers(1, most_bits), st.integers(-3, 3), st.booleans())


def filled(entries, stand_ins):
    """The entries, with the next of the ``stand_ins`` for each format among them."""
    return entries and [next(stand_ins) if isinstance(each, tuple) else each for each in entries]


class MixedCall:
    """Among the sides and in the origin, a tuple stands for a variable of that format."""

    def __init__(self, operation, sides, origin=None, **options):
        self.operation, self.sides, self.origin, self.options = operation, sides, origin, options
        self.formats = [each for each in (*sides, *(origin or ())) if isinstance(each, tuple)]
        self.inputs = variables(self.formats)

    def placed(self, form):
        sides, origin = self._filled(self.inputs)
        vector = {"origin": origin} if origin else {}
        return result_of(self.operation, sides, form, **vector, **self.options)

    def expected(self, result):
        """From the inputs' codes to those of the result and the inputs."""
        prec = -getattr(result, "exponent", 0)
        rounding, softening = self.options.get("rounding"), self.options.get("softening", 0)

        def codes_after(*codes):
            values, origin = self._values(codes)
            form = prec, rounding, result.size
            options = origin, softening, self.options.get("or_equal", False)
            return exact_code(self.operation, values, *form, *options), *codes

        return codes_after

    def saturates(self, codes):
        softening = self.options.get("softening", 0)
        return self.operation == "rhypot" and not sum_of_squares(*self._values(codes), softening)

    def _values(self, codes):
        pairs = zip(codes, self.formats, strict=True)
        return self._filled([value_of(code, *form) for code, form in pairs])

    def _filled(self, stand_ins):
        remaining = iter(stand_ins)
        return filled(self.sides, remaining), filled(self.origin, remaining)


def edge_rows(call):
    """Inputs for ``assert_map``: every corner of the ranges, and a sample of other edge values."""
    corners = [{0, 2**bits - 1, 2**bits * signed} for bits, _, signed in call.formats]
    edges = [edge_codes(variable.size) for variable in call.inputs]
    generator = random.Random(len(edges))
    rows = [*itertools.product(*corners), *([*map(generator.choice, edges)] for _ in range(300))]
    return list(zip(call.inputs, zip(*rows, strict=True), strict=True))
