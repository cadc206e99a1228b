"""The `replicate` verb and its files. The papers' own rows have their own tests."""

import json
import os

import pandas as pd
import pytest

from cgemig.cli import replicate as verb
from cgemig.replication import papers
from cgemig.replication.claims import Claim, Replication
from cgemig.replication.judging import compared

MADE_UP = (
    compared("Table 1", "Near", -2, -2.04, 0.05, 2),
    compared("Table 1", "Far | away", [-1, 2], [-1, 3], 0.5, 0, remark="A miss."),
    compared("Table 2", "Aimed at", 1, 1, 0, basis="fitted"),
    Claim("Fig. 1", "Rising", "rises", "1, 2", "order", "predicted", True, sign_only=True),
    Claim("Fig. 2", "Unknown", "nothing", "7", "none", "predicted", None),
)


@pytest.fixture
def made_up(monkeypatch):
    """Five rows stand in for each paper, whose full runs take minutes."""

    def replicate_papers(names, quick, cores, progress):
        return [Replication(name, "A paper", MADE_UP, notes=("A note.",)) for name in names]

    monkeypatch.setattr(verb, "replicate_papers", replicate_papers)


def test_a_paper_from_the_command_to_its_files(cgemig, tmp_path):
    outcome = cgemig("replicate", "Imitation", "--quick", "--out", "here")
    folder = tmp_path / "here/replication"
    rows = pd.read_csv(folder / "replication.csv")
    assert outcome.status == 0 and set(rows["paper"]) == {"imitation"}
    assert rows["ours"][1].startswith("0.0846, 0.3819")
    assert rows.query("where == 'II.C'")["verdict"].tolist() == ["does not reproduce"]
    page = (folder / "report.html").read_text("utf-8")
    assert "0.0846, 0.3819" in page and "Fig. 5: the gap" in page and "The quick run" in page
    assert json.loads((folder / "run.json").read_text())["settings"]["quick"] is True


def test_the_full_run_writes_every_row_with_its_verdict(cgemig, tmp_path, made_up):
    assert cgemig("replicate").status == 0
    rows = pd.read_csv(tmp_path / "reports/replication/replication.csv")
    assert rows["paper"].unique().tolist() == list(papers.PAPERS)
    assert rows["verdict"][:5].tolist() == [
        *("reproduces", "does not reproduce", "reproduces", "right in sign", "cannot be compared")
    ]
    assert rows["ours"][0] == "-2.04"
    text = (tmp_path / "reports/replication.md").read_text()
    assert "| ising | 1 | 1 | 1 | 1 | 1 |" in text
    miss = r"| Far \| away | -1, 2 | -1, 3 | 0.5 | predicted | does not reproduce | A miss. |"
    assert text.count(miss) == 5


@pytest.mark.parametrize("words", [["--quick"], ["ising", "n-sector"]])
def test_a_quick_or_partial_run_leaves_the_full_table(cgemig, tmp_path, made_up, words):
    cgemig("replicate")
    full = (tmp_path / "reports/replication.md").read_bytes()
    outcome = cgemig("replicate", *words)
    assert outcome.status == 0 and "only by the full run" in outcome.out
    assert (tmp_path / "reports/replication.md").read_bytes() == full
    assert cgemig("replicate").status == 0


def test_a_users_own_file_of_that_name_is_kept(cgemig, tmp_path, made_up):
    (tmp_path / "replication.md").write_text("My notes")
    outcome = cgemig("replicate", "--out", ".")
    assert outcome.status == 2 and "replication.md" in outcome.err
    assert os.listdir(tmp_path) == ["replication.md"]
    assert (tmp_path / "replication.md").read_text() == "My notes"


def test_an_unknown_paper_is_refused(cgemig):
    outcome = cgemig("replicate", "isnig")
    assert outcome.status == 2 and 'Did you mean "ising"' in outcome.err
