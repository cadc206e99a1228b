"""What was changed, and how far each target's instrument had to move, in the data's own terms."""

from functools import partial
from math import isclose

from cgemig.core import wording
from cgemig.core.runs import Move, TargetResult
from cgemig.core.scenario import Choice, Limit, Shock, Target
from cgemig.core.words import capitalised
from cgemig.model.framework.declared import Unit
from cgemig.reporting.contents.phrases import amount, period, three_digits
from cgemig.reporting.contents.subject import Subject


def changes(subject: Subject) -> tuple[str, ...]:
    return tuple(sentence(subject, change) for change in subject.results.changes)


def sentence(subject: Subject, change: Shock | Target | Choice | Limit | str) -> str:
    return change if isinstance(change, str) else f"{capitalised(_in_words(subject, change))}."


def _in_words(subject: Subject, change: Shock | Target | Choice | Limit) -> str:
    if isinstance(change, Shock):
        terms = _of_a_parameter(subject, change.parameter, change.where)
        is_stock = subject.results.parameters[change.parameter].declared.timing == "stock"
        return change.in_words(terms, is_stock)
    if isinstance(change, Choice):
        terms = _of_a_parameter(subject, change.instrument, change.where, "year" not in change.by)
        return change.in_words(terms)
    terms = _of_an_outcome(subject, change)
    if isinstance(change, Limit):
        return change.in_words(terms)
    means = subject.outline.named(change.instrument, change.instrument_where)
    return change.in_words(terms, means + _payers(subject, change))


def own_targets(subject: Subject) -> list[tuple[Target, TargetResult]]:
    """Each target that the baseline lacks comes with its result."""
    return [(t.row, t) for t in subject.results.targets if t.row in subject.results.changes]


def what_it_takes(subject: Subject, target: Target, move: Move | None) -> str:
    """The clause reads 'direct tax must be 0.5 to 0.6 points higher over 2016-2035'."""
    terms = _of_a_parameter(subject, target.instrument, target.instrument_where)
    if move is None:
        return f"{terms.what} need not move"
    when = "" if subject.static else f" {period(move.first, move.last)}"
    ends = [three_digits(move.low), three_digits(move.high)]
    if move.is_factor:
        factors = " to ".join(dict.fromkeys(f"{end:g}" for end in ends))
        return f"{terms.what} must be multiplied by {factors}{when}"
    sized = wording.in_points if terms.unit == "%" else terms.sized
    if ends[0] < 0 < ends[1]:
        size = f"between {sized(-ends[0])} lower and {sized(ends[1])} higher"
    else:
        least, most = (sized(end) for end in sorted(map(abs, ends)))
        shortened = least.removesuffix(" a year").removesuffix(" points")
        size = most if least == most else f"{shortened} to {most}"
        size += " higher" if ends[1] > 0 else " lower"
    return f"{terms.what} must be {size}{when}{_payers(subject, target)}"


def is_missed(result: TargetResult) -> bool:
    """Agents can upset a target, and so can a scenario that extends the one that states it."""
    return not isclose(result.reached, result.wanted, rel_tol=1e-3, abs_tol=1e-6)


def missed_by(subject: Subject, target: Target, result: TargetResult) -> str:
    """The clause reads 'by up to R 490 million', which is the gap in the year furthest off."""
    terms, gap = _of_an_outcome(subject, target), three_digits(abs(result.reached - result.wanted))
    size = wording.in_points(gap)
    if target.measure == "ratio_to_baseline":
        size = f"{gap if target.is_percent else 100 * gap:g}% of the baseline"
    elif target.measure in ("level", "difference_from_baseline") and terms.unit[:1] != "%":
        size = terms.sized(gap)
    is_once = subject.static or (target.start and target.start == target.end)
    return f"by {size}" if is_once else f"by up to {size}"


def _of_an_outcome(subject: Subject, row: Target | Limit) -> wording.Terms:
    unit = "%" if row.outcome.startswith("poverty_") else ""  # these are no series of a run
    unit = subject.unit(row.outcome) if subject.has(row.outcome) else unit
    unit = "" if unit.startswith("index") else unit.partition(" at ")[0]
    what = subject.outline.named(row.outcome, row.where)
    return wording.Terms(what, unit, partial(_sized, subject, unit, ""))


def _payers(subject: Subject, target: Target) -> str:
    if not target.paid_by:
        return ""
    paid_by = subject.results.settings.paid_by or target.paid_by
    payers = subject.outline.named("", paid_by).partition(" ")[2]
    if paid_by == "others":
        is_regional = subject.results.parameters[target.instrument].declared.by == "region"
        payers = "the other regions" if is_regional else "the others"
    return f", paid for by {payers}"


def _of_a_parameter(subject: Subject, name: str, where: str, yearly: bool = True) -> wording.Terms:
    declared = subject.results.parameters[name].declared
    units = {Unit.RATE: "%", Unit.MONEY: subject.results.economy.unit, Unit.PERSONS: "persons"}
    unit = units.get(declared.unit, "")
    is_flow = yearly and declared.unit == Unit.MONEY and declared.timing != "stock"
    sized = partial(_sized, subject, unit, " a year" if is_flow else "")
    return wording.Terms(subject.outline.named(name, where), unit, sized)


def _sized(subject: Subject, unit: str, ending: str, value: float) -> str:
    economy = subject.results.economy
    if unit == "%":
        return f"{value:g}%"
    if unit.startswith(economy.unit):
        return amount(value, economy.unit, economy) + ending if value else "0"
    return f"{value:,.10g} {unit}".strip()
