"""The benchmark's tables and plots."""

import csv
import sys

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from qrisp_nrsqrt.costs import T_PER_AND

BOTH_KINDS = "(measurement-based / unitary)"
#: Dashes and open markers, so that a line shows through one that lies on it.
_STYLES = {
    "ours": {"color": "C0", "marker": "o"},
    "ours, low_t": {"color": "C3", "marker": "D", "linestyle": "--"},
    "Qrisp": {"color": "C1", "marker": "s"},
    "Workbench": {"color": "C2", "marker": "^", "linestyle": ":"},
    "Qualtran": {"color": "C4", "marker": "x", "linestyle": ":"},
}


def write_table(path, table):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(table)
    print(f"\n{path.name}")
    csv.writer(sys.stdout, delimiter="\t", lineterminator="\n").writerows(table)


def read_table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.reader(file))


def cost_table(rows, first_heading="n"):
    """A cell has two figures where the two kinds of uncomputation differ."""
    fields = {"T": "t_count", "T-depth": "t_depth", "CNOTs": "cnot_count"}
    if any(row.unitary and row.unitary.rotations for row in rows):
        fields["Rotations"] = "rotations"

    def cell(row, field):
        if row.measured is None:
            return ""
        measured, unitary = getattr(row.measured, field), getattr(row.unitary, field)
        return measured if measured == unitary else f"{measured} / {unitary}"

    body = [
        [row.n, row.circuit, cell(row, "qubits"), row.toffolis]
        + [cell(row, field) for field in fields.values()]
        for row in rows
    ]
    return with_headings([first_heading, "Circuit", "Qubits", "Toffolis", *fields], body)


def with_headings(names, body):
    """The heading of a column that has a cell with two figures says what the two are."""
    headings = [
        f"{name} {BOTH_KINDS}" if any(" / " in str(cell) for cell in column) else name
        for name, *column in zip(names, *body, strict=True)
    ]
    return [headings, *body]


def plot_costs(path, rows, width_label):
    """Each kind of uncomputation has its own panel, as their lines can lie on each other."""
    panels = {
        "T gates, measurement-based\nuncomputation": lambda row: (
            row.measured.t_count if row.measured else T_PER_AND * row.toffolis
        ),
        "T gates, unitary\nuncomputation": lambda row: row.unitary and row.unitary.t_count,
        "qubits": lambda row: row.measured and row.measured.qubits,
    }
    figure = Figure(figsize=(4.6, 6.6), layout="constrained")
    all_axes = figure.subplots(len(panels), sharex=True)
    for axes, (label, figure_of) in zip(all_axes, panels.items(), strict=True):
        for name, style in _STYLES.items():
            points = [(row.n, figure_of(row)) for row in rows if row.circuit == name]
            if points and points[0][1]:
                axes.loglog(*zip(*points, strict=True), label=name, fillstyle="none", **style)
        axes.set(ylabel=label)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3) if "T" in label else (1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:.0f}")
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.grid(alpha=0.3)
    figure.legend(*all_axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    widths = sorted({row.n for row in rows})
    all_axes[-1].set(xlabel=width_label)
    all_axes[-1].set_xticks(widths, map(str, widths))
    all_axes[-1].set_xticks([], minor=True)
    # A fixed salt and no date, so that the same counts give the same file.
    with mpl.rc_context({"svg.hashsalt": "costs"}):
        figure.savefig(path, metadata={"Date": None})
