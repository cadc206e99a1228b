"""A scenario's choices as plain shocks, which give the same results with no search."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from cgemig.core.errors import InputError, Place
from cgemig.core.scenario import Scenario
from cgemig.study.rows.shocks import Change
from cgemig.study.study import LINKS, Study
from cgemig.workbooks.scenario.files import find_scenario


def solution_of(study: Study, chosen: Iterable[Change]) -> Scenario:
    """It keeps the scenario's own settings, shocks and targets, and any setting from --set."""
    top, values = study.scenario, study.settings.model_dump(by_alias=True)
    saved = [workbook for workbook in list(top.lineage())[:-1] if workbook.file]
    inherited = {place for workbook in saved for _, place in workbook.settings.values()}
    own = [name for name, place in study.places.items() if place not in inherited]
    settings = {name: values[name] for name in own if name not in LINKS}
    if "data" in settings:
        settings["data"] = str(Path(study.settings.data).resolve())
    if saved:
        settings["extends"] = _link(saved[-1])
    if "baseline" in top.settings and top.baseline:
        settings["baseline"] = _link(top.baseline)
    changed = [
        f" --set {row.name}={row.value:.12g}"
        for workbook in saved
        for row in workbook.rows
        if row.name and not row.place("value").sheet
    ]
    advice = f" Run it with{''.join(dict.fromkeys(changed))}." if changed else ""
    return replace(
        Scenario(f"{top.name}_solution", {k: (v, Place()) for k, v in settings.items()}),
        shocks=(*top.shocks, *(change.shock for change in chosen)),
        targets=top.targets,
        description=f"The amounts that {top.name} chose, as plain shocks.{advice}",
    )


def _link(workbook: Scenario) -> str:
    """A name serves wherever the study is moved, but only if it finds the same file."""
    with suppress(InputError):
        if find_scenario(workbook.name).samefile(workbook.file):
            return workbook.name
    return str(Path(workbook.file).resolve())
