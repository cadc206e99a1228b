"""A scenario as text, in the words of its workbooks."""

from pathlib import Path

from cgemig.core.errors import Place
from cgemig.core.scenario import Scenario
from cgemig.reporting.contents.catalogue import report_state
from cgemig.reporting.formats.console import aligned
from cgemig.reporting.text import overrides_line
from cgemig.study.study import LINKS, Study


def study_text(study: Study, reports: Path) -> list[str]:
    scenario, economy = study.scenario, study.economy
    years = f"{economy.base_year}" + ("" if study.is_static else f"-{study.last_year}")
    parents = [parent.name for parent in scenario.lineage() if parent.file][-2::-1]
    state, reasons = report_state(scenario, reports, study.overrides)
    facts = {
        "File": scenario.file,
        "Data": f"{economy.name}, {years} ({study.settings.data})",
        "Extends": ", which extends ".join(parents),
        "Compared with": _baseline_of(scenario),
        "Report": state + (reasons and f". {reasons}"),
    }
    values = study.settings.model_dump(by_alias=True)
    settings = [
        (name, f"{values[name]:.10g}" if isinstance(values[name], float) else str(values[name]), at)
        for name, at in zip(study.places, map(_source, study.places.values()), strict=True)
        if name not in (*LINKS, "data")
    ]
    lines = [": ".join(filter(None, (scenario.name, scenario.description)))]
    lines += [overrides_line(study.overrides)] if study.overrides else []
    lines += aligned([fact for fact in facts.items() if fact[1]])
    if settings:
        lines += ["", "Settings, and where each is set. The rest have their defaults."]
        lines += aligned(settings)
    for member in reversed(list(scenario.lineage())):
        whose = "Its own" if member is scenario else f"From {member.name}"
        kept = "" if member is scenario else " (their instruments keep the paths solved there)"
        sheets = {"shocks": member.shocks, f"targets{kept}": member.targets}
        for kind, rows in (*sheets.items(), ("choices", member.choices), ("limits", member.limits)):
            if rows:
                lines += ["", f"{whose}: {kind}", *aligned([(r.name, str(r)) for r in rows])]
    if any(row.name for member in scenario.lineage() for row in member.rows):
        lines += ["", "A name at the left of a row reaches its value: --set NAME=VALUE."]
    return lines


def _baseline_of(scenario: Scenario) -> str:
    baseline = scenario.baseline
    if baseline is None:
        return "nothing: it is a baseline"
    return baseline.name if baseline.file else "its own settings, with no shocks"


def _source(place: Place) -> str:
    return Path(place.file).stem if place.sheet else "--set"
