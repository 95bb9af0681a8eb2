"""The plot of the hardware benchmark."""

import matplotlib as mpl
from matplotlib.figure import Figure

_STYLES = {
    "ours": {"color": "C0", "marker": "o"},
    "reference": {"color": "C2", "marker": "^"},
    "Qrisp": {"color": "C1", "marker": "s"},
}
_LINES = {"ours": "-", "reference": "--", "Qrisp": "-"}


def plot_roots(path, table):
    headings, *cells = table
    rows = [dict(zip(headings, row, strict=True)) for row in cells]
    figure = Figure(figsize=(4.6, 5.6), layout="constrained")
    gates, success = figure.subplots(2, sharex=True)
    for name, style in _STYLES.items():
        own = [row for row in rows if row["Circuit"] == name]
        widths = [int(row["Bits"]) for row in own]
        line = {"color": style["color"], "linestyle": _LINES[name]}
        counts = [int(row["CZ gates"]) for row in own]
        gates.plot(widths, counts, label=name, fillstyle="none", **(style | line))
        success.plot(widths, [float(row["Estimated success"]) for row in own], **line)
        simulated = [
            (int(row["Bits"]), *map(float, row["Simulated success"].split("±")))
            for row in own
            if row["Simulated success"]
        ]
        success.errorbar(*zip(*simulated, strict=True), linestyle="", fillstyle="none", **style)
    success.plot([], [], color="gray", label="estimated")
    success.plot([], [], "o", color="gray", fillstyle="none", label="simulated")
    gates.set(ylabel="CZ gates", ylim=(0, None))
    success.set(xlabel="radicand bits", ylabel="success, without idling", ylim=(0, 1))
    for axes in (gates, success):
        axes.grid(alpha=0.3)
        axes.legend()
    # A fixed salt and no date, so that the same figures give the same file.
    with mpl.rc_context({"svg.hashsalt": "hardware"}):
        figure.savefig(path, metadata={"Date": None})
