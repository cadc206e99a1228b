import shutil
import subprocess

import pytest

from cgemig.core.errors import Problems
from cgemig.core.folders import bundled_folder
from cgemig.workbooks.data import load_economy
from cgemig.workbooks.scenario.files import load_scenario


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_bundled_data_and_baseline_mean_the_same_after_libreoffice(tmp_path):
    data = bundled_folder() / "data/south_africa_2015.xlsx"
    baseline = bundled_folder() / "scenarios/baseline.xlsx"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path]
    subprocess.run([*command, data, baseline], check=True, capture_output=True)

    before, after = load_economy(data), load_economy(tmp_path / data.name)
    assert after.sam.accounts == before.sam.accounts and after.notices == before.notices
    assert after.sam.matrix.data == pytest.approx(before.sam.matrix.data, rel=1e-12)
    assert dict(after.persons) == pytest.approx(dict(before.persons), rel=1e-12)

    problems = Problems()
    old, new = (load_scenario(file, problems) for file in (baseline, tmp_path / baseline.name))
    assert not problems.found
    assert (new.shocks, new.targets) == (old.shocks, old.targets)
    assert new.settings.keys() == old.settings.keys()
    for key in old.settings.keys() - {"data"}:  # that is a path by now
        assert new.settings[key][0] == pytest.approx(old.settings[key][0])
