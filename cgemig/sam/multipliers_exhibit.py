"""What `sam multipliers` shows: where demand does the most, and which regions gain from it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from cgemig.core.economy import Economy
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.labelled import Labels
from cgemig.core.labels import Label, amount, per_cent
from cgemig.core.sam import Role
from cgemig.core.words import joined
from cgemig.sam.multipliers import PRODUCERS, Multipliers
from cgemig.sam.names import account_names, region_names, role_in_words

LARGEST_MATRIX = 400  # endogenous accounts; beyond it the full matrix is left out
MOST_REGIONS_CHARTED = 60
MOST_BARS = 15
GOODS = (Role.COMMODITY, Role.SECTOR)
NATIONAL = "national"  # the accounts that lie in no region
MEASURES = Labels(
    output=Label("Output"),
    value_added=Label("Value added"),
    labour_income=Label("Labour income"),
    household_income=Label("Household income"),
    imports=Label("Imports"),
)


def multipliers_exhibit(multipliers: Multipliers, economy: Economy, file: str) -> Exhibit:
    accounts, places = multipliers.accounts, region_names(economy.regions)
    names = account_names(economy.sam, places)
    codes = pd.Index([account.name for account in accounts], name="account")
    effects = pd.DataFrame(multipliers.effects(), index=codes)
    is_good = np.array([account.role in GOODS for account in accounts])
    is_household = np.array([account.role is Role.HOUSEHOLD for account in accounts])
    goods, households = (effects[chosen].rename(names) for chosen in (is_good, is_household))
    regional = _between_regions(multipliers)
    roles = dict.fromkeys(role_in_words(account.role) for account in accounts)
    notes = [
        "Prices are fixed and supply is unlimited, so these are the largest effects to expect. "
        f"The accounts that spend what they gain are those of {joined(list(roles))}."
    ]
    if not regional:
        notes.append(
            "Activities are not split by region, so there are no linkages between regions."
        )
    return Exhibit(
        "multipliers",
        "What one more unit of demand does to the economy",
        tables=(
            _effects_table(pd.concat([effects[is_good], effects[~is_good]]), names),
            _linkages_table(multipliers, names),
            *(_regions_table(measure, gains, places) for measure, gains in regional.items()),
            *_matrix_tables(multipliers, codes, names),
        ),
        charts=(*_goods_charts(goods), *_regions_charts(regional, places)),
        notes=(*notes, *economy.notices),
        summary=(*_of_goods(goods), *_of_households(households), *_of_regions(regional, places)),
        subject=f"The multipliers of {file}.",
    )


def _of_goods(goods: pd.DataFrame) -> Iterator[str]:
    added = goods["value_added"]
    if added.empty:
        return
    if Label("").is_one_number(added.min(), added.max()):
        yield f"One unit of demand for any good raises value added by {amount(added.max())}."
        return
    most, least = goods.iloc[added.argmax()], goods.iloc[added.argmin()]
    yield (
        f"Demand does the most for value added when it is for {most.name}: one unit raises it by "
        f"{amount(most['value_added'])}, and households' income by "
        f"{amount(most['household_income'])}."
    )
    yield (
        f"It does the least when it is for {least.name}: value added rises by "
        f"{amount(least['value_added'])}, and imports by {amount(least['imports'])}. For the "
        f"median good, value added rises by {amount(added.median())}."
    )


def _of_households(households: pd.DataFrame) -> Iterator[str]:
    added = households["value_added"]
    if added.empty:
        return
    if Label("").is_one_number(added.min(), added.max()):
        yield f"One unit given to households raises value added by {amount(added.max())}."
    else:
        yield (
            f"One unit given to {added.idxmax()} raises value added by {amount(added.max())}, the "
            f"most of any households. Given to {added.idxmin()}, it raises it by "
            f"{amount(added.min())}."
        )


def _of_regions(regional: Mapping[str, pd.DataFrame], places: Mapping[str, str]) -> Iterator[str]:
    if not regional:
        return
    gains = regional["value_added"]
    made = [region for region in gains if region in gains.index and gains[region].sum() > 0]
    kept = pd.Series({r: gains.loc[r, r] / gains[r].sum() for r in made}).rename(places)
    if len(kept) > 1:
        yield (
            "Of the value added that demand for a region's output creates, the share that stays "
            f"there is highest in {kept.idxmax()}, at {per_cent(kept.max())}, and lowest in "
            f"{kept.idxmin()}, at {per_cent(kept.min())}."
        )


def _in_words(codes: pd.Index, names: Mapping[str, str]) -> Sequence[str]:
    return [names.get(code, code) for code in codes]


def _effects_table(effects: pd.DataFrame, names: Mapping[str, str]) -> Table:
    title = "The rise in each total for one unit injected into an account"
    return MEASURES.table("multipliers", title, effects, rows=_in_words(effects.index, names))


def _linkages_table(multipliers: Multipliers, names: Mapping[str, str]) -> Table:
    codes = [account.name for account in multipliers.accounts if account.role in PRODUCERS]
    frame = pd.DataFrame(multipliers.linkages(), pd.Index(codes, name="activity"))
    frame = frame.sort_values("backward", ascending=False)
    title = "Backward and forward linkages, the strongest backward first"
    note = "The average activity has 1."
    return Labels().table("linkages", title, frame, note, _in_words(frame.index, names))


def _square_table(name: str, title: str, frame: pd.DataFrame, names: Mapping[str, str]) -> Table:
    labels = Labels((code, Label(words)) for code, words in names.items() if code in frame)
    return labels.table(name, title, frame, rows=_in_words(frame.index, names))


def _matrix_tables(
    multipliers: Multipliers, codes: pd.Index, names: Mapping[str, str]
) -> list[Table]:
    """The whole matrix is shown, unless it is too large to be of use."""
    if len(codes) > LARGEST_MATRIX:
        return []
    frame = pd.DataFrame(multipliers.matrix(), index=codes, columns=list(codes))
    title = "The rise in the row's income for one unit into the column"
    return [replace(_square_table("matrix", title, frame, names), folded=True)]


def _between_regions(multipliers: Multipliers) -> dict[str, pd.DataFrame]:
    """Each measure has the regions that gain as rows, and those of the demand as columns."""
    if len(multipliers.regions()) < 2:
        return {}
    gainers, gains = multipliers.between_regions()
    rows = pd.Index([region or NATIONAL for region in gainers], name="region")
    columns = [region or NATIONAL for region in multipliers.regions()]
    return {measure: pd.DataFrame(values, rows, columns) for measure, values in gains.items()}


def _regions_title(measure: str) -> str:
    what = MEASURES[measure].words
    return f"{what} by region, for one unit of demand for the output of the column's region"


def _regions_table(measure: str, gains: pd.DataFrame, places: Mapping[str, str]) -> Table:
    return _square_table(f"regions_{measure}", _regions_title(measure), gains, places)


def _regions_charts(regional: Mapping[str, pd.DataFrame], places: Mapping[str, str]) -> list[Chart]:
    axes = "Region of the demand", "Region that gains"
    return [
        Chart.of(_regions_title(measure), gains.rename(places).T.rename(places), *axes, "heatmap")
        for measure, gains in regional.items()
        if len(gains) <= MOST_REGIONS_CHARTED
    ]


def _goods_charts(goods: pd.DataFrame) -> list[Chart]:
    if len(goods) < 2:
        return []
    leading = goods.nlargest(MOST_BARS, "value_added")[["value_added"]]
    title = "The goods for which demand raises value added the most"
    return [Chart.of(title, MEASURES.frame(leading), "", "for one unit of demand", "bar")]
