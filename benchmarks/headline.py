"""The front page's table, in T gates / qubits, from the tables that a run has written."""

from benchmarks.report import BOTH_KINDS, read_table
from qrisp_nrsqrt.costs import T_PER_AND

#: Each job's table, the cells that begin its rows there, and its other baseline.
JOBS = {
    "Integer root, 16 bits": ("oracle", ["16"], "Workbench"),
    "Distance, 2 × 8 bits": ("hypot", ["8"], None),  # noqa: RUF001
    "Closer than 100, 2 points of 2 × 8 bits": ("two_points", ["closer than 100"], None),  # noqa: RUF001
    "1/√a, 16 bits, prec=15": ("rsqrt", ["16"], "Qualtran"),
    "Pair potential, 2 points of 3 × 8 bits": ("potential", [], "Brown"),  # noqa: RUF001
}


def table(folder):
    columns = "compact", "low_t", "Qrisp alone", "Other baseline"
    rows = [["Oracle", *(f"{column} (T / qubits)" for column in columns)]]
    for job, (name, start, baseline) in JOBS.items():
        source = read_table(folder / f"{name}.csv")
        cells = [
            _cell(source, [*start, each]) for each in ("ours", "ours, low_t", "Qrisp", baseline)
        ]
        rows.append([job, *cells[:3], cells[3] and f"{baseline}: {cells[3]}"])
    return rows


def _cell(source, start):
    names = [heading.removesuffix(f" {BOTH_KINDS}") for heading in source[0]]
    found = [dict(zip(names, row, strict=True)) for row in source if row[: len(start)] == start]
    if not found:
        return ""
    (row,) = found
    t_count = row["T"].split()[0] if row.get("T") else T_PER_AND * int(row["Toffolis"])
    return f"{t_count} / {row['Qubits'].split()[0]}" if row["Qubits"] else str(t_count)
