"""The scenarios at hand, each with the state of its report."""

from pathlib import Path

from cgemig.core.errors import InputError, Problem, Problems, listing
from cgemig.core.scenario import Scenario
from cgemig.reporting.formats.console import aligned
from cgemig.reporting.record import changed_inputs, read_record
from cgemig.reporting.text import file_name
from cgemig.workbooks.scenario.files import load_scenario, scenarios_at_hand, workbooks_in

CURRENT, STALE, BROKEN = "up to date", "out of date", "has faults"


def catalogue(reports: Path) -> list[str]:
    """A workbook with faults is listed too, with the first of them."""
    files, rows, remarks = scenarios_at_hand(), [], []
    for name in files:
        scenario, faults = _read(name)
        state, changed = report_state(scenario, reports) if scenario else ("", [])
        if faults:
            more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
            remarks.append(f"{name} {BROKEN}: {faults[0]}{more}")
        elif changed:
            remarks.append(f"{name}: {listing(changed)} changed after its report was made.")
        rows.append((name, BROKEN if faults else state, scenario.description if scenario else ""))
    folder = next((path.parent for path in files.values()), Path("scenarios"))
    apart = [f"choices/{name}" for name in workbooks_in(folder / "choices")]
    header = ("Scenario", "Report" if any(state for _, state, _ in rows) else "", "Description")
    return [
        f"Scenarios in {folder}",
        "",
        *aligned([header, *rows]),
        *(["", *dict.fromkeys(remarks)] if remarks else []),
        "",
        "`cgemig show NAME` prints one, and `cgemig scenario NAME` runs it.",
        *([f"These are run by name alone, and not by --all: {listing(apart)}."] if apart else []),
    ]


def _read(name: str) -> tuple[Scenario | None, list[Problem]]:
    problems = Problems()
    try:
        return load_scenario(name, problems), problems.found
    except InputError as error:
        return None, list(error.problems)


def report_state(scenario: Scenario, reports: Path) -> tuple[str, list[str]]:
    """The state is empty where there is no report. The list names inputs that changed since."""
    record = read_record(reports / file_name(scenario.name))
    if record is None:
        return "", []
    files = [member.file for member in scenario.family()]
    files.append(str(scenario.inherited_settings().get("data", ("",))[0]))
    changed = changed_inputs(record, [Path(file) for file in files if file])
    return STALE if changed else CURRENT, changed
