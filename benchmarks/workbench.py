"""PsiQuantum Workbench's ``Sqrt``, replayed gate for gate in Qrisp so that one counter serves."""

import math
import random
from dataclasses import replace

from psiqdk.workbench import QPU, QUInt, opcodes
from psiqdk.workbench.arithmetic import Sqrt
from psiqdk.workbench.ops import QPU_op_box, QPU_op_qubits, QPU_op_reset
from psiqdk.workbench.qre import resource_estimator
from qrisp import QuantumVariable, cx, mcx, swap, x, z

from benchmarks.bits import on_bits
from qrisp_nrsqrt import count_resources

_AND_METHODS = {opcodes.OP_qc_lelbow: "gidney", opcodes.OP_qc_relbow: "gidney_inv"}


def workbench_cost(n, use):
    if use == "controlled":
        return None  # Sqrt takes no control.
    qpu = QPU(num_qubits=4 * n + 16, filters=[">>witness>>", ">>buffer>>"])
    square_root = Sqrt()
    square_root.compute(QUInt(n, "radicand", qpu))
    root = square_root.get_result_qreg()
    root_wires = _wires(root.mask())
    if use == "oracle":
        root[0].z()
        square_root.uncompute()

    own_count = resource_estimator(qpu).resources()
    qubits, toffolis = (
        own_count["qubit_highwater"],
        own_count["toffs"] + own_count["gidney_lelbows"],
    )
    forms = []
    for measured in (False, True):
        register = _replay(qpu.get_instructions(), qubits, measured)
        assert count_resources(register, compile=False).toffolis == toffolis
        if use == "plain":
            _check_roots(register, n, root_wires)
        # The ancilla for measurement-based uncomputation is ours, so it is not counted.
        forms.append(replace(count_resources(register, compile_mcm=measured), qubits=qubits))
    return toffolis, *forms


def _wires(mask):
    return [i for i in range(mask.bit_length()) if mask >> i & 1]


def _replay(instructions, qubits, measured):
    register = QuantumVariable(qubits + 1)
    for step in instructions:
        if isinstance(step, QPU_op_box | QPU_op_qubits | QPU_op_reset):
            continue
        targets, controls, negated = (
            [register[wire] for wire in _wires(mask)]
            for mask in (step.target, step.condition, step.cond_xor)
        )
        x(negated)
        if step.opcode in _AND_METHODS:
            mcx(controls, *targets, method=_AND_METHODS[step.opcode])
        elif step.opcode == opcodes.OP_qc_x:
            for target in targets:
                _controlled_x(controls, target, register[-1] if measured else None)
        else:
            assert not controls
            {opcodes.OP_qc_swap: swap, opcodes.OP_qc_z: z}[step.opcode](*targets)
        x(negated)
    return register


def _controlled_x(controls, target, spare):
    """A Toffoli gets its cheapest form: 7 T unitary, or 4 T through a measured AND."""
    if not controls:
        x(target)
    elif len(controls) == 1 or spare is None:
        mcx(controls, target, method="gray")
    else:
        mcx(controls, spare, method="gidney")
        cx(spare, target)
        mcx(controls, spare, method="gidney_inv")


def _check_roots(register, n, root_wires):
    """The replay is faithful. Only root and remainder count: ``Sqrt`` leaves its last sign set."""
    generator = random.Random(n)
    values = [generator.getrandbits(n) for _ in range(100)]
    [codes] = on_bits(register.qs.compile(), [register], [register])(values)
    for value, code in zip(values, map(int, codes), strict=True):
        root = sum((code >> wire & 1) << i for i, wire in enumerate(root_wires))
        assert (root, code % 2**n) == (math.isqrt(value), value - root * root)
