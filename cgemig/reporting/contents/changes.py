"""What was changed, for a reader who has not seen the workbook."""

from cgemig.core.economy import ALL
from cgemig.core.scenario import Choice, Limit, Row, Shock, Target
from cgemig.core.where import terms
from cgemig.core.words import capitalised, joined
from cgemig.model.framework.declared import Exogenous, Unit
from cgemig.reporting.contents.phrases import amount
from cgemig.reporting.contents.subject import Subject

PREPOSITIONS = {"region": "in", "origin": "from", "destination": "to"}
SERIES = {
    "set": "the value{unit}",
    "add": "an addition{unit}",
    "multiply": "a factor",
    "percent": "a change in per cent",
    "grow": "further growth in per cent",
    "level": "the level{unit}",
    "growth": "growth in per cent",
    "average_growth": "growth in per cent",
    "difference_from_baseline": "the gap to the baseline{unit}",
    "ratio_to_baseline": "the ratio to the baseline",
    "percent_from_baseline": "the gap to the baseline in per cent",
    "growth_over_baseline": "points of growth over the baseline",
}


def changes(subject: Subject) -> tuple[str, ...]:
    return tuple(_sentence(subject, change) for change in subject.results.changes)


def _sentence(subject: Subject, change: Shock | Target | Choice | Limit | str) -> str:
    if isinstance(change, str):
        return change
    if isinstance(change, Choice | Limit):
        kind = "Chosen" if isinstance(change, Choice) else "Limit"
        return f"{kind}: {str(change).replace('_', ' ')}."
    if isinstance(change, Shock):
        what = _named(subject, change.parameter, change.where)
        action = _by_year(subject, change) or _action(subject, change) + _when(change)
        return f"{capitalised(what)}: {action}."
    goal = _by_year(subject, change) or _goal(subject, change) + _when(change)
    what = _named(subject, change.outcome, change.where)
    means = _named(subject, change.instrument, change.instrument_where)
    paid_by = subject.results.settings.get("paid_by") if change.paid_by else ""
    paid_by = str(paid_by or change.paid_by)
    payers = "the others" if paid_by == "others" else _where(subject, paid_by).partition(" ")[2]
    return f"{capitalised(what)}: {goal}, through {means}{payers and f', paid for by {payers}'}."


def _named(subject: Subject, name: str, where: str) -> str:
    words = name.replace("_", " ").replace("gdp", "GDP")
    return f"{words} {_where(subject, where)}".strip()


def _where(subject: Subject, where: str) -> str:
    """'skill=primary+middle, region=metros' reads 'for primary and middle workers in Metros'."""
    outline, economy = subject.outline, subject.results.economy
    labels = {group.name.casefold(): group.label for group in economy.groups if group.label}
    labels |= {part.name.casefold(): part.label for part in (*outline.sectors, *outline.regions)}
    places = {name.casefold() for name in outline.region_names}
    places |= {group.name.casefold() for group in economy.groups if group.kind == "region"}
    phrases = []
    for term in terms("" if where.casefold() == ALL else where):
        dimension = term.dimension or ("region" if term.words[0].casefold() in places else "")
        but = "all but " if term.negated else ""
        listed = joined([labels.get(word.casefold(), word) for word in term.words])
        skills = " workers" if dimension == "skill" else ""
        phrases.append(f"{PREPOSITIONS.get(dimension, 'for')} {but}{listed}{skills}")
    return " ".join(phrases)


def _by_year(subject: Subject, row: Shock | Target) -> str:
    """A series takes one line, however many years it has."""
    if not row.series:
        return ""
    if isinstance(row, Shock):
        how, unit = row.change, _unit_of(subject, row)
    else:
        how, unit = row.measure, subject.unit(row.outcome) if subject.has(row.outcome) else ""
    unit = "" if unit.startswith("index") else unit.partition(" at ")[0]
    if unit == "%":
        unit = "per cent" if how in ("set", "level") else "points"
    words = SERIES[how].format(unit=unit and f" in {unit}")
    return f"{words}, year by year{_when(row)} ({row.figures()})"


def _when(row: Row) -> str:
    if row.start and row.start == row.end:
        return f" in {row.start}"
    start = f" from {row.start}" if row.start else ""
    return start + (f" {'to' if row.start else 'until'} {row.end}" if row.end else "")


def _size(subject: Subject, row: Row, unit: str, is_step: bool) -> str:
    """A step is a distance, so it has no sign, and on a rate it is in points."""
    economy = subject.results.economy
    value = row.value if unit == "%" else row.plain_value
    value = abs(value) if is_step else value
    if unit == "%":
        return f"{value:g} point{'' if value == 1 else 's'}" if is_step else f"{value:g}%"
    if unit.startswith(economy.unit):
        return amount(value, economy.unit, economy)
    return f"{value:,.10g} {'' if unit.startswith('index') else unit}".strip()


def _declared(shock: Shock) -> Exogenous | None:
    from cgemig.workbooks.scenario.words import PARAMETERS  # loads the whole model

    return PARAMETERS.get(shock.parameter)  # a notebook may declare its own


def _unit_of(subject: Subject, shock: Shock) -> str:
    units = {Unit.RATE: "%", Unit.MONEY: subject.results.economy.unit, Unit.PERSONS: "persons"}
    return units.get(declared.unit, "") if (declared := _declared(shock)) else ""


def _action(subject: Subject, shock: Shock) -> str:
    declared, unit = _declared(shock), _unit_of(subject, shock)
    is_flow = declared and declared.unit == Unit.MONEY and declared.timing != "stock"
    size = _size(subject, shock, unit, shock.change == "add") + (" a year" if is_flow else "")
    direction = "raised" if shock.value >= 0 else "cut"
    action = {
        "set": f"set to {size}",
        "add": f"{direction} by {size}",
        "multiply": f"multiplied by {shock.plain_value:g}",
        "percent": f"{direction} by {abs(shock.value):g}%",
        "grow": f"{'' if subject.alone else 'further '}growth of {shock.value:g}% a year",
    }[shock.change]
    is_once = declared and declared.timing == "stock" and shock.change != "grow"
    return f"{action}, once and for good," if is_once and shock.start else action


def _goal(subject: Subject, target: Target) -> str:
    unit = subject.unit(target.outcome) if subject.has(target.outcome) else ""
    size = _size(subject, target, unit, target.measure != "level")
    side = f"{'above' if target.value > 0 else 'below'} the baseline"
    is_ratio = target.measure == "ratio_to_baseline"
    if "baseline" in target.measure and target.plain_value == (1 if is_ratio else 0):
        return "held on its baseline path"
    return {
        "level": f"brought to {size}",
        "growth": f"growth of {target.value:g}% over the year before",
        "average_growth": f"growth of {target.value:g}% a year",
        "difference_from_baseline": f"{size} {side}",
        "ratio_to_baseline": f"{target.plain_value:g} times the baseline's",
        "percent_from_baseline": f"{abs(target.value):g}% {side}",
        "growth_over_baseline": f"yearly growth {_size(subject, target, '%', True)} {side}",
    }[target.measure]
