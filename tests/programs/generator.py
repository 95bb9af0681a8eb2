"""Drawing a program from a seed."""

import itertools
import random
from dataclasses import dataclass, replace

from tests.programs.roots import Root, Variable
from tests.programs.statements import (
    Add,
    Borrow,
    Condition,
    Conjugate,
    Control,
    Environment,
    Mark,
    Peek,
    Turn,
    Write,
    Xor,
)

OPERATIONS = [
    "isqrt",
    "isqrt",
    "isqrt",
    "sqrt",
    "sqrt",
    "rsqrt",
    "hypot",
    "rhypot",
    "sumsq",
    "less",
    "less",
    "prod",
    "prod",
    "iadd",
    "iadd",
]
SINK = Variable("sink", 3)


@dataclass(frozen=True)
class Place:
    """What a statement may do where it stands."""

    depth: int
    readable: tuple[Variable, ...]
    #: Enclosing controls, which nothing inside may change or control on again.
    controls: frozenset = frozenset()
    #: Whether it may leave a change behind, other than to the sink and the phase.
    may_write: bool = True

    def inside(self, **changes):
        return replace(self, depth=self.depth - 1, **changes)


class Generator:
    def __init__(self, seed, traced, call=Root):
        self.random, self.traced, self._call = random.Random(seed), traced, call
        self._numbers = itertools.count()
        self._writes = []
        signed = self.chance(0.3)
        self.switches = (Variable("c", 2), Variable("d", 1))
        self.numbers = (
            Variable("a", self.random.choice([3, 4]) - signed, -self.chance(0.3), signed),
            Variable("b", 1, self.random.choice([-1, 0]), self.chance(0.5)),
        )
        #: These start in superposition.
        self.inputs = self.switches + self.numbers
        #: These are made with them, and start as 0.
        self.others = [SINK]
        self.statements = self.body(Place(2 if traced else 3, self.numbers))

    def chance(self, probability):
        return self.random.random() < probability

    def variable(self, stem, *form):
        return Variable(f"{stem}{next(self._numbers)}", *form)

    def body(self, place):
        count = 2 if self.chance(0.15 if self.traced else 0.25) else 1
        return [statement for _ in range(count) for statement in self.statements_at(place)]

    def statements_at(self, place):
        if place.depth > 0 and self.chance(0.7):
            kinds = [self.control, self.control, self.environment, self.environment, self.conjugate]
            return [self.random.choice(kinds + [self.condition] * (not self.traced))(place)]
        return self.write(place) if place.may_write and self.chance(0.4) else [self.peek(place)]

    def control(self, place):
        free = [(v, i) for v in self.switches for i in range(v.bits)]
        free = [qubit for qubit in free if qubit not in place.controls]
        if not free:
            return self.environment(place)
        qubits = self.random.sample(free, 2 if len(free) > 1 and self.chance(0.25) else 1)
        state = "".join(self.random.choice("110") for _ in qubits)
        body = self.body(place.inside(controls=place.controls.union(qubits)))
        # Jasp drops invert=True without a trace, for any gate: see tests/test_pitfalls.py.
        environment = Control(qubits, state, self.chance(0.1) and not self.traced, body)
        results = [each.result for each in body if isinstance(each, Write)]
        if not results or self.chance(0.5):
            return environment
        # Where the control is off, the result's register holds something else.
        other_state = "10"[int(state[0])]
        filling = Control(qubits[:1], other_state, False, [Xor(self.numbers[0], results[0])])
        return Environment("none", self.random.sample([filling, environment], 2))

    def condition(self, place):
        if self.chance(0.3):
            root = self.root(place, [name for name in OPERATIONS if name != "isqrt"])
            tested, inner = self.result_of(root), place.inside(may_write=False)
        else:
            root, tested, inner = None, self.random.choice(self.inputs), place.inside()
        return Condition(tested, root, self.random.randrange(2), self.body(inner))

    def conjugate(self, place):
        inner = place.inside(may_write=False)
        compute = self.body(inner) if self.chance(0.4) else []
        return Conjugate(self.numbers[0], compute, self.body(inner))

    def environment(self, place):
        kinds = ["invert", "invert", "invert", "thrice", "gate_wrap"]
        kind = self.random.choice(kinds + ["plain", "thrice precompiled"] * (not self.traced))
        may_write = place.may_write and not kind.startswith("thrice")
        return Environment(kind, self.body(place.inside(may_write=may_write)))

    def root(self, place, operations=OPERATIONS):
        operation = self.random.choice(operations)
        readable = [variable for variable in place.readable if not variable.is_flag]
        first = self.random.choice(readable)
        arguments = self.arguments(operation, first)
        count = [*arguments.get("sides", [None]), *arguments.get("origin", [])].count(None)
        inputs = [first, *self.random.choices(readable, k=count - 1)]
        if operation != "isqrt":
            method = self.random.choice(["compact", "low_t"])
            rounding = self.random.choice(["floor", "floor", "ceil", "nearest"])
            prec = self.random.randrange(2)
            return self._call(operation, tuple(inputs), method, prec, rounding, **arguments)
        method = self.random.choice(["compact", "low_t"] + ["reference"] * (not self.traced))
        return self._call(operation, (self.numbers[0] if self.chance(0.6) else inputs[0],), method)

    def arguments(self, operation, first):
        if operation == "less":
            step, limit = 2.0**first.exponent, 2.0 ** (first.bits + first.exponent)
            end = self.random.choice([limit - step, -limit * first.signed])
            near_an_end = end + step * self.random.choice([-1, -0.5, 0, 0, 0.5, 1])
            bound = self.random.choice([None, None, *[near_an_end] * 4, 0, 0.1, -1.5, 100])
            sides = tuple(self.random.sample([None, bound], 2))
            return {"sides": sides, "or_equal": self.chance(0.3)}
        if operation in ("prod", "iadd"):
            other = self.random.choice([None, None, None, None, 0, 1, -1, 0.5, 3, -2.75])
            return {"sides": tuple(self.random.sample([None, other], 2))}
        if operation not in ("hypot", "rhypot", "sumsq"):
            return {}
        if self.chance(0.4):
            return {"sides": (None, None)}
        origin = tuple(
            self.random.choices([None, None, 0, 1, 2.5, -3], k=self.random.randint(1, 2))
        )
        softening = self.random.choice([0, 0, 0.5, 3])
        return {"sides": (None,) * len(origin), "origin": origin, "softening": softening}

    def result_of(self, root):
        return self.variable("r", *root.result_format)

    def write(self, place):
        if self._writes and self.chance(0.5):
            # The same registers again: under another control, or to be cleared under invert.
            return [replace(self.random.choice(self._writes), how="out")]
        root, before = self.root(place), []
        if self.chance(0.3) and not self.traced:
            inside = replace(root.inputs[0], name=f"t{next(self._numbers)}")
            before = [Xor(root.inputs[0], inside)] if self.chance(0.5) else []
            root = replace(root, inputs=(inside, *root.inputs[1:]))
        result = self.result_of(root)
        if self.traced or self.chance(0.4):
            self.others.append(result)
        self._writes.append(Write(root, result, self.random.choice(["new", "out", "<<"])))
        return [*before, self._writes[-1]]

    def reading(self, root, result):
        """What a body does with a result, if anything."""
        wires = (*dict.fromkeys(root.inputs), result)
        if self.chance(0.15):
            return self.random.choice([[], [], [Turn(self.numbers[1], 0)]])
        if self.chance(0.15) and sum(each.size for each in wires) <= 6 and not self.traced:
            return [Mark(wires)]
        if self.chance(0.2):
            return [Borrow(self.random.choice([result, self.numbers[1]]), self.variable("t", 1))]
        body = [self.into_sink(result), Turn(result, self.random.randrange(result.bits))]
        return body + [Turn(root.inputs[0], root.inputs[0].bits - 1)] * root.in_place

    def into_sink(self, source):
        rounding = self.random.choice(["floor", "ceil", "nearest"])
        is_sum = self.chance(0.4) and self._call is Root
        return Add(source, SINK, rounding) if is_sum else Xor(source, SINK)

    def peek(self, place):
        root = self.root(place)
        ways = ["scope", "scope", "conjugate", "invert"]
        if not self.traced:
            ways += ["uncompute", "auto_uncompute", "auto_uncompute"]
            ways += [] if root.in_place else ["recompute", "gate_wrap"]
        how = self.random.choice(ways)
        needs_copy = root.in_place and "uncompute" in how
        original, uncomputes_copy = None, False
        if needs_copy or self.chance(0.4):
            original = root.inputs[0]
            copy = replace(original, name=f"t{next(self._numbers)}")
            root = replace(root, inputs=(copy, *root.inputs[1:]))
            uncomputes_copy = "uncompute" in how or (not self.traced and self.chance(0.6))
        result = self.result_of(root)
        if how in ("conjugate", "invert") and self.chance(0.5):
            self.others.append(result)
        body = self.reading(root, result)
        if place.depth > 0 and self.chance(0.4):
            body += self.body(place.inside(readable=(*place.readable, result), may_write=False))
        if how == "scope" and result.is_flag and body and repr(result) not in repr(body):
            # A body that ignores its flag is a mistake, of which the scope rightly warns.
            body.append(Turn(result, 0))
        return Peek(root, result, how, original, uncomputes_copy, body)
