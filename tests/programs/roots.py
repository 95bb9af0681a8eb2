"""One public call on named variables, and what it must give."""

import itertools
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from qrisp import QuantumBool, QuantumFloat, check_for_tracing_mode, invert, mcx, merge

from qrisp_nrsqrt import q_iadd
from qrisp_nrsqrt.circuits.input_stages import Radicand, SumOfSquares
from qrisp_nrsqrt.circuits.products import Product
from qrisp_nrsqrt.frontend import operations
from qrisp_nrsqrt.primitives.constants import Constant
from qrisp_nrsqrt.primitives.sizes import Format
from tests.harness.calls import function_of, scope_of
from tests.harness.exact import exact_code, root_and_remainder, summed, value_of


@dataclass(frozen=True)
class Variable:
    name: str
    bits: int
    exponent: int = 0
    signed: bool = False
    is_flag: bool = False

    @property
    def size(self):
        return self.bits + self.signed

    def make(self, session=None):
        named = {"name": f"{self.name}*", "qs": session}
        if self.is_flag:
            return QuantumBool(**named)
        return QuantumFloat(self.bits, self.exponent, signed=self.signed, **named)

    def value(self, code):
        return value_of(code, self.bits, self.exponent, self.signed)

    def add(self, codes, term, rounding, forward):
        form = self.bits, self.exponent, self.signed
        codes[self] = summed(codes[self], form, Fraction(term), rounding, 1 if forward else -1)

    def __repr__(self):
        return self.name


@dataclass(frozen=True)
class Root:
    """The operation "iadd" is a function that adds both its arguments onto its result."""

    operation: str
    inputs: tuple[Variable, ...]
    method: str = "compact"
    prec: int = 0
    rounding: str = "floor"
    #: The arguments, of which ``None`` stands for the next input. Without any, the inputs.
    sides: tuple = ()
    origin: tuple = ()
    softening: float = 0
    or_equal: bool = False
    _numbers = itertools.count()

    @property
    def in_place(self):
        return self.operation == "isqrt"

    @cached_property
    def result_format(self):
        """Only to make an ``out`` that fits. Other tests compare the widths with exact values."""
        if self.in_place:
            return max((self.inputs[0].bits + self.inputs[0].exponent + 1) // 2, 1), 0
        if self.operation == "less":
            return 1, 0, False, True
        if self.operation == "iadd":
            return 2, -self.prec, self.method == "low_t"
        formats = [Format(v.bits, v.exponent, v.signed) for v in self.inputs]
        sides, origin = self._arguments(formats, lambda number: Constant.of(Fraction(number)))
        softening = Constant.of(Fraction(self.softening))
        if self.operation in ("sqrt", "rsqrt"):
            stage = Radicand(*sides)
        elif self.operation != "prod":
            stage = SumOfSquares(sides, origin, softening)
        elif len(set(self.inputs)) < len(self.inputs):
            stage = SumOfSquares(sides[:1])
        else:
            stage = Product(*sorted(sides, key=lambda side: isinstance(side, Constant)))
        name = "PRODUCT" if self.operation == "prod" else self.operation.upper()
        spec = getattr(operations, name).spec(stage, **self._options())
        return spec.width - spec.signed, spec.exponent, spec.signed

    def function(self, *inputs, **out):
        if self.operation != "iadd":
            return self._call(function_of(self.operation), inputs, **out)
        total = out["out"] if out else self._new_result(inputs)
        for term in self._arguments(inputs)[0]:
            q_iadd(total, term, rounding=self.rounding)
        return total

    def scope(self, *inputs):
        if self.operation == "iadd":
            return self._uncomputed_by_hand(inputs)
        return self._call(scope_of(self.operation), inputs)

    def apply(self, codes, result, forward):
        """The model. It raises ``Misuse`` where ``result`` does not hold what it has to."""
        radicand = self.inputs[0]
        values, origin = self._arguments([each.value(codes[each]) for each in self.inputs])
        if self.operation == "iadd":
            for term in values:
                result.add(codes, term, self.rounding, forward)
            return
        if self.in_place and not forward:
            codes[radicand] += codes[result] ** 2 << -radicand.exponent
            if codes[radicand] >= 2**radicand.size:
                raise Misuse
        if self.in_place:
            form = radicand.bits, radicand.exponent, radicand.signed
            exact, remainder = root_and_remainder(codes[radicand], *form)
            if forward:
                codes[radicand] = remainder
        else:
            form = -result.exponent, self.rounding, result.size
            exact = int(
                exact_code(self.operation, values, *form, origin, self.softening, self.or_equal)
            )
        if codes[result] != (0 if forward else exact):
            raise Misuse
        codes[result] ^= exact

    def _new_result(self, inputs):
        session = None
        if not check_for_tracing_mode():
            merge(inputs)
            session = inputs[0].qs
        return Variable(f"made{next(self._numbers)}", *self.result_format).make(session)

    @contextmanager
    def _uncomputed_by_hand(self, inputs):
        result = self.function(*inputs)
        yield (result, inputs[0]) if self.in_place else result
        with invert():
            self.function(*inputs, out=result)
        result.delete()

    def _arguments(self, inputs, constant=lambda number: number):
        remaining = iter(inputs)
        return [
            tuple(next(remaining) if entry is None else constant(entry) for entry in entries)
            for entries in (self.sides or [None] * len(inputs), self.origin)
        ]

    def _call(self, function, inputs, **out):
        sides, origin = self._arguments(inputs)
        vector = {"origin": origin, "softening": self.softening} if origin else {}
        return function(*sides, **vector, **self._options(), **out)

    def _options(self):
        if self.operation == "less":
            return {"or_equal": self.or_equal}
        is_exact = self.operation in ("isqrt", "sumsq", "prod")
        rounded = {} if is_exact else {"prec": self.prec, "rounding": self.rounding}
        return {"method": self.method, **rounded}


class Twin(Root):
    """Plain gates in place of the call, which read and change the same variables."""

    def function(self, *inputs, out=None):
        if out is None:
            out = self._new_result(inputs)
        for controls, target, j in self._flips(inputs, out):
            mcx([source[i] for source, i in controls], target[j], method="gray")
        return out

    def scope(self, *inputs):
        return self._uncomputed_by_hand(inputs)

    def apply(self, codes, result, forward):
        for controls, target, j in self._flips(self.inputs, result)[:: 1 if forward else -1]:
            codes[target] ^= all(codes[source] >> i & 1 for source, i in controls) << j

    def _flips(self, inputs, result):
        """The controls and the target of each gate. The first reads all inputs at once."""
        flips = [([*{id(each): (each, 0) for each in inputs}.values()], result, 0)]
        for variable in inputs:
            for i in range(max(variable.size, result.size)):
                flips.append(([(variable, i % variable.size)], result, i % result.size))
        return flips + [
            ([(result, 0)], inputs[0], i) for i in range(inputs[0].size * self.in_place)
        ]


class Misuse(Exception):
    """The program breaks a rule that no circuit can check, so it has no right answer."""
