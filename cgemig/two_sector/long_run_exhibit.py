"""The two long-run models show these sentences, figures and charts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from cgemig.core.exhibit import Chart, Exhibit, Mark
from cgemig.core.labelled import Labels
from cgemig.core.labels import Label, amount, per_cent
from cgemig.two_sector import adjustment
from cgemig.two_sector.calibration import Calibration
from cgemig.two_sector.diagram import labour_market_diagram
from cgemig.two_sector.long_run import NOISE, LongRun, equilibrium
from cgemig.two_sector.markets import ONE_WORKER, market_labels
from cgemig.two_sector.welfare import POLICIES, compare_policies, outcome, outcome_labels

POLICY_NOTE = (
    "Welfare is utility per head from the two goods; its loss is a share of the optimum. A subsidy "
    "is paid by a lump-sum tax."
)
AT_THE_LIMIT = "The town is at its limit: more people would come if they could."
NEAR = 0.001  # an urban share this close to the equilibrium's has reached it
CALIBRATION = {
    "data": Label("In the data"),
    "base": Label("In the model's base"),
    "with the changes": Label("With the changes"),
    "value": Label("Value"),
}


@dataclass(frozen=True)
class Town:
    """Each model says how its town sets the wage, and draws that wage on the diagram."""

    sentence: str
    wage_line: tuple[Mark, ...]
    notes: tuple[str, ...] = ()
    charts: tuple[Chart, ...] = ()


def long_run_exhibit(
    name: str, title: str, economy: LongRun, town: Town, calibration: Calibration[Any] | None
) -> Exhibit:
    market = equilibrium(economy)
    figures = outcome(economy) | adjustment.stability(economy, market)
    policies, path = compare_policies(economy), adjustment.path(economy)
    money = calibration.data.currency if calibration else ""
    labels = Labels(market_labels(money) | outcome_labels(money) | adjustment.LABELS | POLICIES)
    policy_names = [labels[policy].words for policy in policies.index]
    exhibit = Exhibit(
        name,
        title,
        figures,
        tables=(
            labels.table("policies", "Policies", policies, POLICY_NOTE, policy_names),
            labels.table("path", "The path to the equilibrium", path),
        ),
        charts=(
            labour_market_diagram(economy, market, town.wage_line, labels),
            *town.charts,
            *_charts(path, policies, figures, labels),
        ),
        notes=(*town.notes, *_notes(economy, figures)),
        settings=economy.model_dump(exclude_none=True),
        summary=(
            _who_is_where(figures),
            town.sentence,
            _why_they_stay(economy, figures, labels),
            *_what_it_costs(figures),
            _the_way_there(figures, path["urban_share"]),
        ),
        labels=labels,
    )
    return _with_calibration(exhibit, calibration) if calibration else exhibit


def _charts(
    path: pd.DataFrame, policies: pd.DataFrame, figures: Mapping[str, float], labels: Labels
) -> Iterator[Chart]:
    """A chart is left out where it would show one flat line, or no bars."""
    for name in ("urban_share", "unemployment"):
        if (path[name] - figures[name]).abs().max() > NOISE:
            level = Mark(f"Equilibrium: {per_cent(figures[name])}", y=figures[name])
            title = f"{labels[name].words} on the way to the equilibrium"
            yield labels.chart(title, path[[name]], [level])
    if policies["welfare_loss"].max() > NOISE:
        lost = policies[["welfare_loss"]].rename(lambda policy: labels[policy].words)
        yield labels.chart("Welfare lost under each policy", lost, kind="bar")


def _who_is_where(figures: Mapping[str, float]) -> str:
    rate = figures["unemployment"]
    jobs = f"{per_cent(rate)} of them are unemployed" if rate > NOISE else "all of them have a job"
    return f"In equilibrium {per_cent(figures['urban_share'])} of workers live in town, and {jobs}."


def _why_they_stay(economy: LongRun, figures: Mapping[str, float], labels: Labels) -> str:
    wage = labels["rural_wage"].digits
    expected = "expected urban wage (the wage times the chance of a job)"
    rural, wedge = labels["rural_wage"].written(figures["rural_wage"]), economy.barrier
    if economy.held_back:
        return (
            f"{AT_THE_LIMIT} The {expected} is {wage(figures['expected_urban_wage'])}, "
            f"against a rural wage of {rural}."
        )
    if not wedge:
        return f"Nobody gains by moving: the {expected} equals the rural wage, {rural}."
    return (
        f"The {expected} is {wage(abs(wedge))} {'above' if wedge > 0 else 'below'} the rural "
        f"wage of {rural}. Migration stops at that gap, which is the barrier to moving plus "
        "its cost."
    )


def _what_it_costs(figures: Mapping[str, float]) -> Iterator[str]:
    if figures["subsidy_rate"]:
        yield (
            f"The subsidy pays {per_cent(figures['subsidy_rate'])} of urban wages, and costs "
            f"{per_cent(figures['subsidy_share_of_income'])} of national income."
        )
    loss = figures["welfare_loss"]
    welfare = f"{per_cent(loss)} below" if loss > NOISE else "at"
    yield f"Welfare is {welfare} its optimum, where no policy or barrier holds wages apart."


def _the_way_there(figures: Mapping[str, float], share: pd.Series) -> str:
    stability = "The equilibrium is stable" if figures["stable"] else "The equilibrium is unstable"
    near = share.index[(share - figures["urban_share"]).abs() <= NEAR]
    start = f"From an urban share of {per_cent(share.iloc[0])}"
    if near.empty:
        return (
            f"{stability}. {start}, the path has not reached it by step {share.index[-1]}, "
            f"when the share is {per_cent(share.iloc[-1])}."
        )
    if near[0] == 0:
        return f"{stability}, and the path starts there."
    return f"{stability}. {start}, the path comes within {100 * NEAR:g} points by step {near[0]}."


def _notes(economy: LongRun, figures: dict[str, float]) -> list[str]:
    notes = [ONE_WORKER] if economy.labour_force == 1 else []
    if economy.held_back:
        notes.append(AT_THE_LIMIT)
    if figures["migrants_per_job"] > 1:
        notes.append(
            "A new urban job draws more than one migrant, so it adds to the number of unemployed "
            "(the Todaro paradox)."
        )
    if economy.delta or economy.cost:
        notes.append(
            "The optimum takes it that the barrier to moving and its cost could be lifted. "
            "So far as they stand for skills, living costs or tastes, the loss is overstated."
        )
    return notes


def _with_calibration(exhibit: Exhibit, calibration: Calibration[Any]) -> Exhibit:
    """The exhibit gains the data beside the base as solved again, and the fitted parameters."""
    observed = calibration.data.figures()
    columns = {"data": observed, "base": equilibrium(calibration.base).figures()}
    if equilibrium(calibration.with_changes) != equilibrium(calibration.base):
        columns["with the changes"] = dict(exhibit.figures)
    beside = pd.DataFrame(columns).loc[list(observed)].rename_axis("figure")
    fitted = pd.Series(calibration.fitted, name="value").rename_axis("parameter").to_frame()
    gap = (
        "The rural wage is earnings per member of the rural labour force, in work or not. "
        f"In the base, the expected urban wage is {amount(observed['wage_ratio'])} times the "
        f"rural wage. That gap, {amount(observed['wage_gap'])}, is fitted as a barrier to moving, "
        "not explained."
    )
    base_gap = Label("Wage gap in the data", exhibit.labels["wage_gap"].unit)
    meanings = calibration.base.meanings()
    parameters = {name: Label(meanings[name]) for name in calibration.fitted}
    labels = Labels({**exhibit.labels, **CALIBRATION, **parameters, "base_wage_gap": base_gap})
    return replace(
        exhibit,
        figures={**exhibit.figures, "base_wage_gap": observed["wage_gap"]},
        labels=labels,
        tables=(
            labels.figures_table("calibration", "The data and the model", beside),
            labels.figures_table("fitted", "Parameters fitted to the data", fitted),
            *exhibit.tables,
        ),
        notes=(*calibration.data.notes, gap, *exhibit.notes),
    )
