"""The manual's examples run, page by page in an empty folder, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
OWN_BLOCKS = ROOT / "docs" / "how-to" / "add-equations.md"  # has a test of its own
COMMAND = "python -m cgemig "


def examples(page):
    """Shell blocks that hold only our own commands, and Python blocks."""
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    return [
        (kind, text)
        for kind, text in blocks
        if kind == "python" or all(line.startswith(COMMAND) for line in text.splitlines())
    ]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if examples(p) and p != OWN_BLOCKS], ids=lambda page: page.name
)
def test_examples_run(page, cgemig):
    names = {}
    for kind, text in examples(page):
        if kind == "python":
            exec(compile(text, page.name, "exec"), names)
            continue
        for line in text.splitlines():
            ran = cgemig(*shlex.split(line.removeprefix(COMMAND), comments=True))
            assert ran.status == 0, f"{line}\n{ran.err}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"/{page.name})" not in readme] == []


def test_the_manuals_own_blocks_do_what_it_says():
    """The carbon tax spares the poor alone; pollution lasts, and lowers farm output."""
    names, reports = {}, []
    for _, text in examples(OWN_BLOCKS):
        assert len(text.splitlines()) < 30
        exec(text, names)
        reports.append(names["report"])
    taxed, polluted = reports[1:3]
    paid = taxed.sam().set_index(["row", "column"]).value
    assert not paid["carbon_tax"].filter(regex="^hhd-poor").size
    assert paid["carbon_tax"].filter(regex="^hhd-non-poor").size == 6
    payers = paid["carbon_tax"].index
    fuel = paid["ccoal"].add(paid["cpetroleum"], fill_value=0)[payers]
    assert list(paid["carbon_tax"]) == pytest.approx(list(0.1 * fuel))
    assert taxed.indicator("revenue")["all", "carbon_tax"][2017] == pytest.approx(0.1 * fuel.sum())
    stock = polluted.indicator("pollution")["all", "all"]
    gdp = polluted.indicator("gdp_market_prices")["all", "all"]
    assert list(stock) == pytest.approx([1, 1.5, 1.35 + 0.1 * gdp[2016] / gdp[2015]])
    farming = (polluted.indicator("gdp") / polluted.indicator("gdp", True)).xs(
        "agri", level=1, axis=1
    )
    assert (farming.loc[2016] < 0.95).all()
