"""The words that a scenario may use, gathered from where each is declared."""

from collections.abc import Iterable
from types import ModuleType
from typing import TypeVar

from cgemig.core.options import choices, valid_range
from cgemig.core.scenario import CHANGES, MEASURES
from cgemig.model.build import TOPICS
from cgemig.model.framework.declared import REAL_MONEY, Exogenous, Indicator
from cgemig.settings import Settings

Declared = TypeVar("Declared", Exogenous, Indicator)


def _declared_in(modules: Iterable[ModuleType], kind: type[Declared]) -> dict[str, Declared]:
    found = (value for module in modules for value in vars(module).values())
    return {value.name: value for value in found if isinstance(value, kind)}


PARAMETERS = _declared_in(TOPICS, Exogenous)
POVERTY_HEADCOUNT = Indicator(
    "poverty_headcount", "%", "The share of people under each poverty line; all is the headline."
)
POVERTY_GAP = Indicator("poverty_gap", "%", "The mean shortfall, over the poverty line.")
GINI = Indicator("gini", "points", "The Gini index of real spending per head, from 0 to 100.")
DECILE_WELFARE = Indicator(
    "decile_welfare",
    "{currency} per head at base prices",
    "The real spending of each tenth of persons, as the baseline ranks them in that year.",
)
DISTRIBUTION = {i.name: i for i in (POVERTY_HEADCOUNT, POVERTY_GAP, GINI, DECILE_WELFARE)}
INDICATORS = _declared_in(TOPICS, Indicator) | DISTRIBUTION
FISCAL_STANCE = tuple(name for name, each in INDICATORS.items() if each.is_fiscal_stance)
WHOLE_RUN = ("net_benefit", "present_cost")  # these are present values, and have no years
OWN_OUTCOMES = {  # these serve objectives and limits, besides the indicators
    name: Indicator(name, unit, meaning)
    for name, unit, meaning in (
        ("net_benefit", REAL_MONEY, "The appraisal's. With a where, those households' gain."),
        ("present_cost", REAL_MONEY, "The budget's extra spending, discounted."),
        ("equivalent_variation", REAL_MONEY, "What households gain in a year."),
    )
}


def shown(value: object) -> str:
    return "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def help_rows() -> list[tuple[str, str, str, str, str]]:
    """Each word that a workbook can hold gets (topic, word, values, default or index, meaning)."""
    rows = [
        (
            "setting",
            name,
            ", ".join(choices(field)) or valid_range(field),
            shown(field.default),
            field.description or "",
        )
        for name, field in Settings.declared().items()
    ]
    for p in PARAMETERS.values():
        once = " A shock changes it once, in from." if p.timing == "stock" else ""
        rows.append(("parameter", p.name, p.unit.value, p.by, p.meaning + once))
    rows += [("change", name, "", "", meaning) for name, meaning in CHANGES.items()]
    rows += [("measure", name, "", "", meaning) for name, meaning in MEASURES.items()]
    units = {"money": "the SAM's unit", "currency": "currency", "persons": "persons"}
    for i in INDICATORS.values():
        apart = "" if i.listed else " It is in Python's report, not in results.csv."
        rows.append(("outcome", i.name, i.unit.format(**units), "", i.meaning + apart))
    for i in OWN_OUTCOMES.values():
        rows.append(("objective", i.name, i.unit.format(**units), "", i.meaning))
    return rows
