"""The workbook that the benchmark edits between runs."""

from cgemig.core.scenario import Shock
from cgemig.workbooks.scenario.writer import write_scenario


def write_tariff_cut(file: str, per_cent: float) -> None:
    shock = Shock(parameter="import_tariff", change="percent", value=-per_cent)
    write_scenario(file, {"extends": "A1_invest"}, [shock], overwrite=True)
