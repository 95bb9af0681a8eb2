"""The figures that the README and the manual quote from the benchmark's tables."""

from tests.test_benchmark import TOP, committed_table


def test_the_readme_repeats_the_times_of_the_simulators():
    _, (_, theirs, *_), (_, ours, *_) = committed_table("simulators")
    readme = (TOP / "README.md").read_text(encoding="utf-8")
    assert f"{theirs} in Qrisp's simulator and {ours} in `simulate`." in readme


def test_the_gap_to_the_best_published_potential():
    products = {name: int(product) for name, _, _, product, _ in committed_table("potential")[1:]}
    gap = f"{products['ours'] / min(products.values()):.1f} times as good"
    for page in (TOP / "README.md", TOP / "docs" / "costs.rst"):
        assert gap in page.read_text(encoding="utf-8")


def test_the_gap_to_the_contests_best_entry():
    products = {name: int(product) for name, _, _, product, *_ in committed_table("contest")[1:]}
    assert 9 < products["ours"] / min(products.values()) < 11
    for page in (TOP / "README.md", TOP / "docs" / "costs.rst"):
        assert "about ten times as good" in page.read_text(encoding="utf-8")


def test_the_readme_repeats_the_headline_table():
    lines = (TOP / "README.md").read_text(encoding="utf-8").replace("`", "").splitlines()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    assert [row for row in rows if len(row) == 5 and "---" not in row] == committed_table(
        "headline"
    )


def test_the_readme_repeats_the_hardware_result():
    rows = {(row[0], row[1]): row for row in committed_table("hardware")}
    (our_gates, our_share), (their_gates, their_share) = (
        (row[3], f"{float(row[6].split()[0]):.0%}")
        for row in (rows["4", "ours"], rows["4", "Qrisp"])
    )
    readme = " ".join((TOP / "README.md").read_text(encoding="utf-8").split())
    assert f"takes {our_gates} CZ gates and gives the right answer in {our_share} of" in readme
    assert f"takes {their_gates} CZ gates and is right in {their_share}." in readme
