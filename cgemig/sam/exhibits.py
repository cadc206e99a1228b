"""What checking, balancing and multipliers have to show, as tables."""

from collections import Counter
from collections.abc import Iterable, Sequence

import pandas as pd

from cgemig.core.errors import listing
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.sam import Role, Sam
from cgemig.sam.balance.balancing import Balanced
from cgemig.sam.check import Findings
from cgemig.sam.multipliers import PRODUCERS, Multipliers
from cgemig.sam.totals import in_words

LARGEST_MATRIX = 400  # endogenous accounts; beyond it the full matrix is left out
MOST_REGIONS_CHARTED = 60
CHANGE_COLUMNS = ("receiver", "payer", "before", "after", "change", "change (%)")


def _table(
    name: str, title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]
) -> Table:
    frame = pd.DataFrame(list(rows), columns=list(columns)).set_index(columns[0])
    return Table.of(name, title, frame)


def check_exhibit(findings: Findings, file: str, notices: Sequence[str]) -> Exhibit:
    """The verdict comes first, then only the tables that have something in them."""
    sam, cell = findings.sam, ("receiver", "payer", "value")
    verdict = "It balances." if not findings.gaps else "It balances but for rounding."
    counts = Counter(account.role.value for account in sam.accounts)
    notes = (
        f"{len(sam.names):,} accounts and {sam.matrix.nnz:,} filled cells, which add up to "
        f"{sam.matrix.sum():,.10g}. {verdict if findings.balanced else 'It does not balance.'}",
        f"Roles: {', '.join(f'{role} {count}' for role, count in counts.items())}.",
        in_words(sam),
        *notices,
        *findings.repairs,
        *map(str, findings.rewrites),
        *(f"The model cannot take this SAM: {obstacle}" for obstacle in findings.obstacles),
    )
    if not findings.obstacles:
        notes += ("Every other cell is modelled as it stands.",)
    tables = (
        _table(
            "imbalances",
            "Imbalances, the worst first",
            ("account", "receives", "spends", "gap", "gap (% of size)", "cause"),
            (
                (g.account, g.receipts, g.payments, g.amount, 100 * g.share, _cause(g.real))
                for g in findings.gaps
            ),
        ),
        _table("negative_cells", "Negative cells", cell, findings.negative_cells),
        _table("diagonal_cells", "Accounts that pay themselves", cell, findings.diagonal_cells),
    )
    title = f"Check of {file}"
    return Exhibit("sam_check", title, {}, tuple(t for t in tables if t.rows), (), notes)


def _cause(real: bool) -> str:
    return "more than rounding" if real else "rounding"


def roles_table(sam: Sam) -> Table:
    columns = ("account", "role", "region", "sector", "label", "doubt")
    rows = ((a.name, a.role.value, a.region, a.sector, a.label, a.doubt) for a in sam.accounts)
    return _table("accounts", "Accounts", columns, rows)


def rewrites_table(findings: Findings) -> Table:
    rows = ((subject, each.done) for each in findings.rewrites for subject in each.subjects)
    title = "Flows and accounts that the model has no place for"
    return _table("rewritten", title, ("cell or account", "what is done"), rows)


def change_rows(balanced: Balanced) -> list[tuple[str, str, float, float, float, float]]:
    return [
        (c.receiver, c.payer, c.before, c.after, c.after - c.before, 100 * (c.after / c.before - 1))
        for c in balanced.changes
    ]


def balance_exhibit(balanced: Balanced, title: str, notices: Sequence[str]) -> Exhibit:
    rows = change_rows(balanced)
    by_share = sorted(rows, key=lambda row: -abs(row[-1]))
    tables = (
        _table("changes", "The largest changes", CHANGE_COLUMNS, rows),
        _table("relative_changes", "The largest changes in per cent", CHANGE_COLUMNS, by_share),
    )
    summary = f"{len(rows):,} of {balanced.sam.matrix.nnz:,} cells changed."
    notes = (*notices, *balanced.notices, summary)
    return Exhibit("sam_balance", title, tables=tables if rows else (), notes=notes)


def multipliers_exhibit(multipliers: Multipliers, file: str, notices: Sequence[str]) -> Exhibit:
    accounts = multipliers.accounts
    names = pd.Index([account.name for account in accounts], name="account")
    producers = pd.Index([a.name for a in accounts if a.role in PRODUCERS], name="activity")
    effects = pd.DataFrame(multipliers.effects(), index=names)
    goods_first = [a.role not in (Role.COMMODITY, Role.SECTOR) for a in accounts]
    tables = [
        Table.of(
            "multipliers",
            "The rise in each total for one unit injected into an account",
            effects.iloc[sorted(range(len(accounts)), key=goods_first.__getitem__)],
        ),
        Table.of(
            "linkages",
            "Backward and forward linkages, the strongest backward first",
            pd.DataFrame(multipliers.linkages(), index=producers).sort_values(
                "backward", ascending=False
            ),
            "The average activity has 1.",
        ),
    ]
    regional, charts = _between_regions(multipliers)
    roles = dict.fromkeys(account.role.value for account in accounts)
    notes = [f"Prices are fixed and supply is unlimited. Endogenous: {listing(roles, 12)}."]
    if not regional:
        notes.append(
            "Activities are not split by region, so there are no linkages between regions."
        )
    return Exhibit(
        "multipliers",
        f"Multipliers of {file}",
        tables=(*tables, *regional),
        charts=tuple(charts),
        notes=(*notes, *notices),
    )


def matrix_tables(multipliers: Multipliers) -> tuple[Table, ...]:
    """The whole matrix is shown, unless it is too large to be of use."""
    if len(multipliers.accounts) > LARGEST_MATRIX:
        return ()
    names = pd.Index([account.name for account in multipliers.accounts], name="account")
    frame = pd.DataFrame(multipliers.matrix(), index=names, columns=list(names))
    return (Table.of("matrix", "The rise in the row's income for one unit into the column", frame),)


def _between_regions(multipliers: Multipliers) -> tuple[list[Table], list[Chart]]:
    if len(multipliers.regions()) < 2:
        return [], []
    gainers, gains = multipliers.between_regions()
    rows = pd.Index([region or "national" for region in gainers], name="region")
    columns = [region or "national" for region in multipliers.regions()]
    tables, charts = [], []
    for measure, values in gains.items():
        frame = pd.DataFrame(values, index=rows, columns=columns)
        title = (
            f"{measure.replace('_', ' ').capitalize()} by region, for one unit of demand for the "
            "output of the column's region"
        )
        tables.append(Table.of(f"regions_{measure}", title, frame))
        if len(frame) <= MOST_REGIONS_CHARTED:
            axes = "Region of the demand", "Region that gains"
            charts.append(Chart.of(title, frame.T, *axes, "heatmap"))
    return tables, charts
