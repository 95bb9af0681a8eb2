"""Our circuits on Qiskit's noise model of ibm_marrakesh. Nothing here contacts a real device.

``docs/hardware.rst`` outlines the method. These are its finer points:

- A noiseless run checks the values, phases and ancillas of each transpiled circuit on every input.
- ``qrisp.q_isqrt`` returns a wider root than ours, and its leading zeros are not measured.
- The qubits are those of Qrisp's compiled circuit, and routing may pass through a few more.
- The two-qubit depth is the most CZ gates on any path.
- A gate that is conditioned on a measurement counts as if it always ran.
- The duration leaves out the final readout.
- The inputs of the simulated success are drawn with a fixed seed. Its standard error is that of
  the shots, and does not include the variation from the choice of inputs.
"""

import math
import random

from benchmarks import report
from benchmarks.hardware_circuits import CALLS, ROOTS, compile_program, root_program
from benchmarks.hardware_device import route
from benchmarks.hardware_plot import plot_roots
from benchmarks.hardware_simulation import (
    SEED,
    check_every_input,
    simulated_fidelity,
    simulated_success,
)
from qrisp_nrsqrt.cli.progress import progress

WIDTHS = range(3, 9)
SAMPLED_INPUTS = 8
FIDELITY_SHOTS = 400
#: A noisy shot takes time exponential in the qubits, so wider circuits get fewer shots, or none.
_QUICK_QUBITS, _SIMULATED_QUBITS = 10, 14

ROOT_HEADINGS = ["Bits", "Circuit", "Qubits", "CZ gates", "Two-qubit depth", "Estimated success"]
ROOT_HEADINGS += ["Simulated success", "The same with idling"]
_PAIRED = ["CZ gates", "Duration in µs", "Estimated success", "Fidelity with idling"]
CALL_HEADINGS = ["Call", "Qubits", *(f"{name} {report.BOTH_KINDS}" for name in _PAIRED)]


def checked_route(compiled):
    routed = route(compiled)
    check_every_input(routed)
    return routed


def root_row(width, name):
    compiled = compile_program(root_program(name, width))
    routed, qubits = checked_route(compiled), compiled.circuit.num_qubits
    inputs = random.Random(SEED).sample(compiled.program.every_input(), SAMPLED_INPUTS)

    def simulated(idling):
        if not _can_simulate(routed) or (idling and qubits > _QUICK_QUBITS):
            return ""
        shots = 100 if qubits <= _QUICK_QUBITS else 40
        success = simulated_success(routed, inputs, shots, idling)
        return f"{success:.2f} ± {math.sqrt(success * (1 - success) / (shots * len(inputs))):.2f}"

    counts = [qubits, routed.count("cz"), routed.two_qubit_depth()]
    return [width, name, *counts, _estimate(routed), simulated(False), simulated(True)]


def call_row(name):
    compiled = [compile_program(CALLS[name], compile_mcm) for compile_mcm in (True, False)]
    both = [checked_route(form) for form in compiled]
    qubits = max(form.circuit.num_qubits for form in compiled)

    def cell(figure):
        return " / ".join(str(figure(routed)) for routed in both)

    def fidelity(routed):
        return f"{simulated_fidelity(routed, FIDELITY_SHOTS, idling=True):.2f}"

    return [
        name,
        qubits,
        cell(lambda routed: routed.count("cz")),
        cell(lambda routed: f"{routed.schedule()[0] * 1e6:.0f}"),
        cell(_estimate),
        cell(fidelity) if all(map(_can_simulate, both)) else "",
    ]


def _can_simulate(routed):
    """The qubits that routing passes through have to be simulated too."""
    return len(routed.physical) <= _SIMULATED_QUBITS


def _estimate(routed):
    success = routed.estimated_success()
    return f"{success:.2f}" if success >= 0.01 else f"{success:.1g}"


def write_all(out):
    roots = []
    for width in WIDTHS:
        progress(f"Modelling the roots of {width} bits on ibm_marrakesh")
        roots += [root_row(width, name) for name in ROOTS]
    report.write_table(out / "hardware.csv", [ROOT_HEADINGS, *roots])
    plot_roots(out / "hardware.svg", report.read_table(out / "hardware.csv"))

    calls = []
    for name in CALLS:
        progress(f"Modelling {name} on ibm_marrakesh")
        calls.append(call_row(name))
    report.write_table(out / "hardware_calls.csv", [CALL_HEADINGS, *calls])
