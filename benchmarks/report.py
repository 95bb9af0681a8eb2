"""The benchmark's tables and plots."""

import csv
import sys

import matplotlib as mpl
from matplotlib.figure import Figure


def write_table(path, table):
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(table)
    print(f"\n{path.name}")
    csv.writer(sys.stdout, delimiter="\t", lineterminator="\n").writerows(table)


def cost_table(rows):
    """A cell with two figures has the measured form first, and the unitary form second."""
    fields = {"T": "t_count", "T-depth": "t_depth", "CNOTs": "cnot_count"}
    if any(row.unitary.rotations for row in rows):
        fields["Rotations"] = "rotations"

    def cell(row, field):
        measured, unitary = getattr(row.measured, field), getattr(row.unitary, field)
        return measured if measured == unitary else f"{measured} / {unitary}"

    return [["n", "Circuit", "Qubits", "Toffolis", *fields]] + [
        [row.n, row.circuit, cell(row, "qubits"), row.toffolis]
        + [cell(row, field) for field in fields.values()]
        for row in rows
    ]


def plot_costs(path, rows):
    figure = Figure(figsize=(4.6, 5.6), layout="constrained")
    t_axes, qubit_axes = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    for i, name in enumerate(dict.fromkeys(row.circuit for row in rows)):
        own = [row for row in rows if row.circuit == name]
        widths, style = [row.n for row in own], {"color": f"C{i}", "marker": "os^"[i]}
        t_axes.loglog(widths, [row.measured.t_count for row in own], label=name, **style)
        t_axes.loglog(widths, [row.unitary.t_count for row in own], "--", fillstyle="none", **style)
        qubit_axes.plot(widths, [row.measured.qubits for row in own], **style)
    t_axes.set(ylabel="T gates", title="solid: measured form, dashed: unitary form")
    t_axes.title.set_fontsize("medium")
    t_axes.legend()
    widths = sorted({row.n for row in rows})
    qubit_axes.set(xlabel="radicand qubits n", ylabel="qubits", ylim=(0, None))
    qubit_axes.set_xticks(widths, map(str, widths))
    qubit_axes.set_xticks([], minor=True)
    for axes in (t_axes, qubit_axes):
        axes.grid(alpha=0.3)
    # A fixed salt and no date, so that the same counts give the same file.
    with mpl.rc_context({"svg.hashsalt": "costs"}):
        figure.savefig(path, metadata={"Date": None})
