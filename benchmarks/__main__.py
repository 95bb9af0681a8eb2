"""Measure everything in one run, and write the tables and plots that the manual shows."""

import argparse
import importlib.metadata
import importlib.util
import os
import platform
from pathlib import Path

from benchmarks import (
    arithmetic,
    contest,
    counting,
    exhaustive,
    family,
    gate_costs,
    headline,
    pairs,
    report,
    searches,
    simulation,
    speed,
    tables,
    traced,
)
from qrisp_nrsqrt.cli.progress import progress

HARDWARE_PACKAGES = ("qiskit-aer", "qiskit-ibm-runtime")


def setup_rows(packages):
    rows = [["Machine", f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"]]
    rows.append(["Python", platform.python_version()])
    return rows + [[package, importlib.metadata.version(package)] for package in packages]


def write_costs(out, name, rows, width_label):
    report.write_table(out / f"{name}.csv", report.cost_table(rows))
    report.plot_costs(out / f"{name}.svg", rows, width_label)


def write_times(out, makers):
    for name, table in makers.items():
        progress(f"Timing for {name}.csv")
        report.write_table(out / f"{name}.csv", table())


def measure_simulation(out):
    """The speed of simulate and oracle_table."""
    makers = {
        "simulators": simulation.baseline_table,
        "simulated_search": simulation.whole_search_table,
        "basis_states": simulation.growth_table,
        "oracle_table": tables.speed_table,
    }
    write_times(out, makers)


def measure_times(out):
    """The time to build and compile, also under Jasp."""
    makers = {
        "family_speed": family.speed_table,
        "speed": speed.ratio_table,
        "growth": speed.growth_table,
        "command": speed.command_table,
        "calls": searches.growth_table,
        "search": searches.whole_search_table,
        "jasp": traced.table,
    }
    write_times(out, makers)


def measure_counting(out):
    """The speed of count_resources, which takes about 6 minutes and 4 GB to measure."""
    write_times(out, {"counting": counting.speed_table, "counting_growth": counting.growth_table})


def check_values(out):
    """The results of the counted circuits on every input."""
    progress("Running every input")
    report.write_table(out / "exhaustive.csv", exhaustive.table())


def count_costs(out):
    """The gate and qubit counts."""
    contenders, packages = dict(gate_costs.CONTENDERS), ["qrisp"]
    if importlib.util.find_spec("psiqdk"):
        from benchmarks.workbench import workbench_cost

        contenders["Workbench"] = workbench_cost
        packages.append("psiqdk-workbench")
    else:
        progress("Leaving out Workbench, which the benchmark extra installs")

    family_contenders = dict(family.CONTENDERS)
    if importlib.util.find_spec("qualtran"):
        from benchmarks.qualtran_formulas import qualtran_cost

        family_contenders["Qualtran"] = qualtran_cost
        packages.append("qualtran")
    else:
        progress("Leaving out Qualtran, which the benchmark extra installs")

    packages += ["kickmix"] * bool(importlib.util.find_spec("kickmix"))

    progress("Counting the oracles on two points")
    report.write_table(out / "two_points.csv", pairs.two_points_table())
    report.write_table(out / "potential.csv", pairs.potential_table())
    report.write_table(out / "contest.csv", contest.table())
    report.write_table(out / "arithmetic.csv", arithmetic.table())
    for use in gate_costs.USES:
        progress(f"Counting the {use} circuits")
        write_costs(out, use, gate_costs.rows(use, contenders), "radicand qubits n")
    for job, widths in family.WIDTHS.items():
        progress(f"Counting the {job} oracles")
        rows = gate_costs.rows(job, family_contenders, widths)
        write_costs(out, job, rows, "value bits n of each input")
    report.write_table(out / "headline.csv", headline.table(out))
    report.write_table(out / "setup.csv", [["Part", "Version"], *setup_rows(packages)])


def model_hardware(out):
    """The circuits under a device's noise model."""
    # Not at the top, as the other parts need neither qiskit-ibm-runtime nor Aer.
    from benchmarks import hardware

    hardware.write_all(out)
    packages = ["qrisp", "qiskit", *HARDWARE_PACKAGES]
    report.write_table(out / "hardware_setup.csv", [["Part", "Version"], *setup_rows(packages)])


def missing_for_hardware():
    return [p for p in HARDWARE_PACKAGES if not importlib.util.find_spec(p.replace("-", "_"))]


PARTS = {
    "simulation": measure_simulation,
    "times": measure_times,
    "counting": measure_counting,
    "values": check_values,
    "costs": count_costs,
    "hardware": model_hardware,
}


def main():
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="parts:" + "".join(f"\n  {name:12}{part.__doc__}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    default = Path(__file__).parents[1] / "docs" / "benchmark"
    parser.add_argument("--out", type=Path, default=default, help="default: docs/benchmark")
    parser.add_argument("--only", choices=PARTS, help="run one part (default: all of them)")
    args = parser.parse_args()
    names = [args.only] if args.only else list(PARTS)
    if "hardware" in names and (missing := missing_for_hardware()):
        remedy = f"needs {' and '.join(missing)}. Run: pip install {' '.join(missing)}"
        if args.only:
            parser.error(f"The hardware part {remedy}")
        progress(f"Leaving out the hardware part, which {remedy}")
        names.remove("hardware")
    args.out.mkdir(parents=True, exist_ok=True)
    for name in names:
        PARTS[name](args.out)


if __name__ == "__main__":
    main()
