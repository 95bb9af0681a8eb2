"""One call of a public root on named variables, and what it must give."""

import itertools
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from qrisp import QuantumBool, QuantumFloat, invert, mcx, merge

from qrisp_nrsqrt.calls import operations
from qrisp_nrsqrt.primitives.constants import Constant
from qrisp_nrsqrt.primitives.sizes import Format
from tests.harness.calls import function_of, scope_of
from tests.harness.exact import exact_code, root_and_remainder, value_of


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

    def __repr__(self):
        return self.name


@dataclass(frozen=True)
class Root:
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

    @property
    def in_place(self):
        return self.operation == "isqrt"

    @cached_property
    def result_format(self):
        """Only to make an ``out`` that fits. Other tests hold the widths against exact values."""
        if self.in_place:
            return max((self.inputs[0].bits + self.inputs[0].exponent + 1) // 2, 1), 0
        if self.operation == "less":
            return 1, 0, False, True
        formats = [Format(v.bits, v.exponent, v.signed) for v in self.inputs]
        sides, origin = self._arguments(formats, lambda number: Constant.of(Fraction(number)))
        softening = Constant.of(Fraction(self.softening))
        operation = getattr(operations, self.operation.upper())
        circuit = operation.circuit(sides, origin, softening, **self._options())
        return circuit.width, circuit.exponent

    def function(self, *inputs, **out):
        return self._call(function_of(self.operation), inputs, **out)

    def scope(self, *inputs):
        return self._call(scope_of(self.operation), inputs)

    def apply(self, codes, result, forward):
        """The model. It raises ``Misuse`` where ``result`` does not hold what it has to."""
        radicand = self.inputs[0]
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
            values, origin = self._arguments([each.value(codes[each]) for each in self.inputs])
            form = -result.exponent, self.rounding, result.bits
            exact = int(
                exact_code(self.operation, values, *form, origin, self.softening, self.or_equal)
            )
        if codes[result] != (0 if forward else exact):
            raise Misuse
        codes[result] ^= exact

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
        is_exact = self.operation in ("isqrt", "sumsq")
        rounded = {} if is_exact else {"prec": self.prec, "rounding": self.rounding}
        return {"method": self.method, **rounded}


class Twin(Root):
    """Plain gates in place of the call, which read and change the same variables."""

    _numbers = itertools.count()

    def function(self, *inputs, out=None):
        if out is None:
            merge(inputs)
            out = Variable(f"twin{next(self._numbers)}", *self.result_format).make(inputs[0].qs)
        for controls, target, j in self._flips(inputs, out):
            mcx([source[i] for source, i in controls], target[j], method="gray")
        return out

    @contextmanager
    def scope(self, *inputs):
        result = self.function(*inputs)
        yield (result, inputs[0]) if self.in_place else result
        with invert():
            self.function(*inputs, out=result)
        result.delete()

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
