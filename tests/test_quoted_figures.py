"""The figures that the README and the manual quote from the benchmark's tables."""

from qrisp_nrsqrt import estimate_cost
from tests.test_benchmark import TOP, committed_table


def words_of(page):
    return " ".join((TOP / page).read_text(encoding="utf-8").split())


def test_the_gap_to_the_best_published_potential():
    products = {name: int(product) for name, _, _, product, _ in committed_table("potential")[1:]}
    gap = f"{products['ours'] / min(products.values()):.1f} times as much"
    for page in ("README.md", "docs/costs.rst"):
        assert gap in words_of(page)


def test_the_gap_to_the_contests_best_entry():
    products = {name: int(product) for name, _, _, product, *_ in committed_table("contest")[1:]}
    assert 9 < products["ours"] / min(products.values()) < 11
    for page in ("README.md", "docs/costs.rst"):
        assert "about ten times as much" in words_of(page)


def test_the_readme_repeats_the_headline_table():
    lines = (TOP / "README.md").read_text(encoding="utf-8").replace("`", "").splitlines()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    assert [row for row in rows if len(row) == 5 and "---" not in row] == committed_table(
        "headline"
    )


def test_the_readme_repeats_the_hardware_result():
    rows = {(row[0], row[1]): row for row in committed_table("hardware")}
    ratios = {n: int(rows[n, "Qrisp"][3]) / int(rows[n, "ours"][3]) for n in "345678"}
    at_4_bits, others = ratios.pop("4"), ratios.values()
    ours, theirs = (f"{float(rows['3', name][6].split()[0]):.0%}" for name in ("ours", "Qrisp"))
    readme = words_of("README.md")
    assert f"takes {min(others):.1f} to {max(others):.1f} times as many CZ gates" in readme
    assert f"at 4 bits it takes {at_4_bits:.1f} times as many" in readme
    assert f"right in {ours} of shots with our circuit, and in {theirs} with Qrisp's" in readme


def test_the_readme_repeats_the_row_of_the_paper():
    published, ours = (estimate_cost(13, method=method) for method in ("reference", "compact"))
    for cost in (published, ours):
        assert f"{cost.t_count} T gates on {cost.qubits} qubits" in words_of("README.md")
