"""The objective and the rows of a Limits sheet, checked against the model."""

from dataclasses import dataclass

from cgemig.core.arrays import Flags
from cgemig.core.errors import Place, listing, unknown
from cgemig.core.scenario import LIMIT_MEASURES, Limit, Row
from cgemig.model.framework.declared import Indicator
from cgemig.study.distribution.measure import Measure, measure_of
from cgemig.study.rows.context import Context
from cgemig.workbooks.records import word
from cgemig.workbooks.scenario.words import DISTRIBUTION, OWN_OUTCOMES, WHOLE_RUN

USUALLY_MINIMISED = ("present_cost", "poverty_headcount", "poverty_gap", "gini", "unemployment")
AGAINST_A_BASELINE = (*WHOLE_RUN, "equivalent_variation")


@dataclass(frozen=True, eq=False)
class Watched:
    """An outcome is watched in some of its cells. Those of `OWN_OUTCOMES` are the households."""

    name: str
    where: str
    cells: Flags
    repricing: float  # turns its workbook's money into the run's
    measure: Measure | None = None  # where the outcome is one of the list of persons


@dataclass(frozen=True, eq=False)
class Aim:
    """With a `step`, that year alone counts."""

    outcome: Watched
    step: int | None
    is_minimised: bool


def aim_of(context: Context) -> Aim | None:
    """A workbook keeps its own objective, whatever is set by those that extend it."""
    study, problems = context.study, context.problems
    inherited = context.scenario.inherited_settings()
    stated = {place for s in study.scenario.family() for _, place in s.settings.values()}
    given = {name: own for name, own in inherited.items() if name.startswith("objective")}
    values = study.settings.model_dump(by_alias=True)
    for name, place in study.places.items():
        if name.startswith("objective") and place not in stated:
            given[name] = values[name], place
    settings, base_year = study.settings.from_given(given, problems), context.base_year

    def place_of(name: str) -> Place:
        return given.get(name, (None, Place(context.scenario.file, "Settings")))[1]

    places = {"outcome": place_of("objective"), "where": place_of("objective.where")}
    name, year = word(settings.objective), settings.objective_year
    outcome = _watched(name, Row(value=0, where=settings.objective_where, places=places), context)
    if year is not None and name in WHOLE_RUN:
        problems.add(place_of("objective.year"), f"{name} covers all years. Leave this empty.")
    elif year is not None and not base_year <= year <= study.last_year:
        problems.add(
            place_of("objective.year"),
            f"{year} is outside the years {base_year} to {study.last_year}. Change it.",
        )
    sense = settings.objective_sense
    is_minimised = name in USUALLY_MINIMISED if sense == "auto" else sense == "min"
    step = None if year is None else year - base_year
    return Aim(outcome, step, is_minimised) if outcome else None


def limits_of(context: Context) -> list[tuple[Limit, Watched]]:
    found = []
    for limit in context.scenario.limits:
        outcome = _watched(limit.outcome, limit, context)
        if context.years_are_valid(limit) and outcome:
            if fault := _fault(limit, context):
                context.problems.add(limit.place(fault[0]), fault[1])
            found.append((limit, outcome))
    return found


def _fault(limit: Limit, context: Context) -> tuple[str, str] | None:
    """This gives the column at fault, and what is wrong with it."""
    outcome, is_relative = context.calibrated.outcomes.get(limit.outcome), limit.is_relative
    declared = outcome.declared if outcome else DISTRIBUTION.get(limit.outcome)
    is_rate = declared is not None and declared.unit == "%"
    if not context.scenario.choices:
        return "outcome", (
            "a limit constrains the choices of its own workbook, and this one has none. Copy the "
            "rows of Choices here, and extend what their workbook extends."
        )
    if limit.measure not in LIMIT_MEASURES:
        return "measure", f"a limit's measure is one of {listing(LIMIT_MEASURES)}."
    if limit.measure != "level" and not context.scenario.baseline:
        return "measure", "a baseline has none to compare with. Use level."
    if is_relative and limit.outcome in AGAINST_A_BASELINE:
        return "measure", f"{limit.outcome} is zero in the baseline. Use level."
    if limit.is_percent and not (is_relative or is_rate):
        return limit.side, "this is no rate. Use percent_from_baseline."
    if limit.outcome in WHOLE_RUN and (limit.start or limit.end):
        return "from", f"{limit.outcome} covers all years. Leave from and to empty."
    if not context.study.is_static and (limit.start or 0) > context.study.last_year:
        return "from", f"the run ends in {context.study.last_year}. Raise last_year."
    return None


def _watched(name: str, row: Row, context: Context) -> Watched | None:
    outcomes, fault = context.calibrated.outcomes, ""
    where = "" if row.where.casefold() == "all" else row.where
    if name in DISTRIBUTION and name not in outcomes:
        measure, repricing = measure_of(name, row, context), _repricing(DISTRIBUTION[name], context)
        return Watched(name, where, measure.households, repricing, measure) if measure else None
    if name not in (*outcomes, *OWN_OUTCOMES):
        fault = unknown("outcome", name, [*OWN_OUTCOMES, *outcomes, *DISTRIBUTION])
    elif name in AGAINST_A_BASELINE and not context.scenario.baseline:
        fault = f"{name} needs a baseline to compare with. Set extends, or name an indicator."
    if fault:
        context.problems.add(row.place("outcome"), fault)
        return None
    cells = outcomes["welfare" if name in OWN_OUTCOMES else name].cells
    if name == "present_cost" and where:
        context.problems.add(row.place("where"), "present_cost is the budget's. Leave this empty.")
        return None
    if not len(cells):
        context.problems.add(row.place("outcome"), f"this economy has no {name}. Name another.")
        return None
    chosen = context.cells(row, "where", where, cells, name)
    repricing = _repricing(OWN_OUTCOMES.get(name) or outcomes[name].declared, context)
    return None if chosen is None else Watched(name, where, chosen, repricing)


def _repricing(declared: Indicator, context: Context) -> float:
    return context.repricing if declared.unit.startswith(("{money}", "{currency}")) else 1.0
