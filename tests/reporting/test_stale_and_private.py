"""A report says what it was run with and when it is out of date, and names no folder."""

import json
import re
import shutil
import zipfile

import openpyxl
import pytest

import cgemig as api
from cgemig.core.scenario import Choice, Shock
from cgemig.workbooks.scenario.writer import write_scenario

SHORT = ("--set", "last_year=2021", "--cores", "1")


def page_head(report):
    return re.search("<header>.*</header>", (report / "report.html").read_text("utf-8"), re.S)[0]


def workbook_head(report):
    book = openpyxl.load_workbook(report / f"{report.name}_report.xlsx", read_only=True)
    return " ".join(str(row[0]) for row in book["Summary"].iter_rows(max_row=3, values_only=True))


def record(report):
    return json.loads((report / "run.json").read_text("utf-8"))


@pytest.fixture
def compared(reports, tmp_path):
    shutil.copytree(reports["pull"].folder.parents[1], tmp_path, dirs_exist_ok=True)
    return tmp_path / "reports/comparison_baseline+pull+works"


def test_overrides_are_named_wherever_the_results_are(cgemig, study):
    said = "Changed for this run: discount_rate=0.1, last_year=2021."
    options = "--set", "discount_rate=0.1", *SHORT
    assert said in cgemig("scenario", "pull", "works", *options).out
    in_words = said.replace("_", " ")
    assert in_words in cgemig("sweep", "pull", "--vary", "size=2,4", *options).out
    for name, line in {"pull": said, "comparison_pull+works": said, "pull_sweep": in_words}.items():
        report = study / "reports" / name
        assert line in page_head(report) and line in workbook_head(report)
        assert record(report)["overrides"] == {"discount_rate": 0.1, "last_year": 2021}
    listed = cgemig("list").out
    assert "up to date" not in listed
    assert "pull: Its report was made with discount_rate=0.1, last_year=2021." in listed
    assert re.search("Report +other values. .* discount_rate=0.1", cgemig("show", "pull").out)
    assert re.search("Report +up to date", cgemig("show", "pull", *options[:4]).out)


def test_an_override_in_python_reaches_slides_and_comparisons(cgemig, study, browse):
    plain = api.load("pull").set(last_year=2020)
    report = plain.set(size=5, description="<b>x</b>").run()
    with browse(report.write().resolve()) as page:
        said = "Changed for this run: last_year=2020, size=5, description=<b>x</b>."
        assert page.locator("header .overrides").inner_text() == said
        page.evaluate("""() => {
            window.written = [];
            CanvasRenderingContext2D.prototype.fillText = (text) => written.push(text);
            return saveSlide(document.querySelector(".chart"), "slide");
        }""")
        assert said in " ".join(page.evaluate("written"))
    assert "size=5" in cgemig("list").out
    assert holding("size=5", study / "reports").count("pull/sam_2020.xlsx") == 1
    does = api.compare([report, plain.named("plain").run()])["scenarios"]["What it does"]
    assert "size=5" in does["pull"] and "size" not in does["plain"]


def test_a_block_of_ones_own_counts_as_an_override(cgemig, study):
    def idle(model):
        pass

    api.load("baseline").with_block(idle).run().write()
    assert "baseline: Its report was made with with_block=idle." in cgemig("list").out


def test_a_comparison_is_marked_while_a_scenarios_report_differs(cgemig, compared):
    said = "pull has been run again since"
    assert (
        f"{compared.name} is out of date: {said}"
        in cgemig("scenario", "pull", "--set", "size=5").out
    )
    assert said in page_head(compared) and said in workbook_head(compared)
    assert said in record(compared)["outdated"] and said in cgemig("list").out

    assert said not in cgemig("scenario", "pull").out
    assert said not in page_head(compared) + workbook_head(compared) + cgemig("list").out

    shock = Shock(parameter="productivity", change="percent", value=1)
    write_scenario("scenarios/pull.xlsx", {"extends": "baseline"}, [shock], overwrite=True)
    api.load("pull").run().write()
    assert said in page_head(compared)
    assert said not in cgemig("scenario", "--all", "--cores", "1").out + page_head(compared)
    assert not list(compared.glob("*your copy*")), "a mark is no edit of the user's"


def test_list_follows_data_that_an_override_named(cgemig, study):
    shutil.copy("data/small.xlsx", "data/other.xlsx")
    cgemig("scenario", "pull", "--set", "data=other", *SHORT)
    assert re.search("pull +other values", cgemig("list").out)
    (study / "data/other.xlsx").write_text("changed")
    assert re.search("pull +out of date", cgemig("list").out)


def holding(word, folder):
    """These files hold the word, also inside a workbook."""

    def content(file):
        if file.suffix != ".xlsx":
            return file.read_bytes()
        with zipfile.ZipFile(file) as book:
            return b"".join(map(book.read, book.namelist()))

    files = [f for f in folder.rglob("*") if f.is_file()]
    return [file.relative_to(folder).as_posix() for file in files if word.encode() in content(file)]


def test_no_report_names_the_users_folders(cgemig, builders, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "jdoe"))
    study = builders[1](tmp_path / "jdoe/study", last_year=2021)
    data, file, out = study / "data/small.xlsx", study / "scenarios/odd.xlsx", study / "reports"
    twins = [shutil.copy(data, tmp_path / "jdoe"), shutil.copy(data, study)]
    slip = Shock(parameter="direct_tax", change="add", value=0.01)  # is warned of, by its cell
    choice = Choice(instrument="transfers", where="farms poor", low=0, high=1)
    write_scenario(file, {"extends": "baseline"}, [slip])
    best = file.with_stem("best")
    write_scenario(best, {"extends": "baseline", "objective.starts": 1}, choices=[choice])
    ranges = study / "ranges.csv"
    ranges.write_text("parameter,change,low,high\ndiscount_rate,set,0.03,0.06\n")
    one = "--cores", "1"
    for command in (
        ("scenario", file, best, "--set", f"data={data}", *one),
        ("sweep", file, "--vary", f"data={twins[0]},{twins[1]}", *one),
        ("sensitivity", file, "--ranges", ranges, "--samples", "0", *one),
        ("sam", "check", data),
        ("sam", "multipliers", data),
        ("model", "harris-todaro", "--sam", data),
        ("model", "sjaastad", "--scenario", file),
    ):
        ran = cgemig(*command, "--out", out)
        assert ran.status == 0, ran.err
    assert holding("jdoe", out) == []
    assert "odd/report.html" in holding("odd.xlsx, sheet Shocks, cell", out)
    assert "data/small.xlsx" in record(out / "odd")["inputs"]
    assert len((out / "odd_sweep/tables/sweep.csv").read_text("utf-8").splitlines()) == 3

    moved = shutil.move(study, tmp_path / "colleague")
    monkeypatch.chdir(moved)
    solution = moved / "reports/best/best_solution.xlsx"
    for place in (solution, shutil.copy(solution, moved / "scenarios")):
        assert cgemig("show", place).status == 0
