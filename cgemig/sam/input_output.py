"""A symmetric input-output table is closed into a SAM, on assumptions that are listed."""

import re
from collections import Counter

from cgemig.core.sam import FACTORS, Account, Role, Sam
from cgemig.sam.roles.vocabulary import evidence, words_of
from cgemig.sam.totals import amount

_IMPORTS = r"\bimport"
# For each side of the table: words that decide a line's role, and the roles that its name may have.
_PRIMARY_INPUTS = {
    r"^(?!.*\b(tax|dut|tariff)).*\bimport": Role.COMMODITY,
    r"tax|subsid|dut(y|ies)|tariff|impot|impuesto|imposto|steuer": Role.ACTIVITY_TAX,
    r"compensation|social (security )?contrib": Role.LABOUR,
    r"depreciation|consumption of fixed|value added|valeur ajoutee|valor agregado": Role.CAPITAL,
}
_FINAL_USES = {
    r"\b(im|ex)port": Role.REST_OF_WORLD,
    r"stock|inventor|valuables": Role.STOCKS,
    r"capital formation|invest|gfcf": Role.SAVINGS_INVESTMENT,
    r"govern|public": Role.GOVERNMENT,
    r"consum|consomm|private|non profit|final (demand|use)": Role.HOUSEHOLD,
}
_INSTITUTIONS = {
    Role.HOUSEHOLD: "Households",
    Role.GOVERNMENT: "Government",
    Role.SAVINGS_INVESTMENT: "Savings and investment",
    Role.STOCKS: "Changes in stocks",
    Role.REST_OF_WORLD: "Rest of the world",
}


def role_of_line(account: Account, is_row: bool) -> Role:
    """A row beyond the sectors is a primary input, and such a column is a final use."""
    words = words_of(f"{account.name} {account.label}")
    patterns, roles = (_PRIMARY_INPUTS, FACTORS) if is_row else (_FINAL_USES, _INSTITUTIONS)
    found = [role for pattern, role in patterns.items() if re.search(pattern, words)]
    found += [role for role in roles if role in evidence(account.name, account.label)]
    return found[0] if found else Role.UNKNOWN


def closed(table: Sam) -> tuple[Sam, tuple[str, ...]]:
    """`table` has the roles of `role_of_line`. The SAM comes with the assumptions made."""
    accounts = [account for account in table.accounts if account.role not in _INSTITUTIONS]
    taken = {account.name.casefold() for account in accounts}

    def add(name: str, role: Role) -> str:
        name += " (account)" if name.casefold() in taken else ""
        accounts.append(Account(name, role))
        return name

    of = {role: add(name, role) for role, name in _INSTITUTIONS.items()}
    household, government, savings, stocks, world = of.values()
    on_final_use = add("Taxes on final use", Role.SALES_TAX)
    direct = add("Direct tax", Role.DIRECT_TAX)
    cells: Counter[tuple[str, str]] = Counter()
    for receiver, payer, value in table.cells():
        buyer = table.account(payer)
        if buyer.role is Role.REST_OF_WORLD and re.search(
            _IMPORTS, words_of(f"{payer} {buyer.label}")
        ):
            sign = -1 if table.payments[table.position[payer]] < 0 else 1
            cells.update({(world, receiver): sign * value})
        elif buyer.role in of and table.account(receiver).role is Role.ACTIVITY_TAX:
            cells.update({(on_final_use, of[buyer.role]): value})
        else:
            cells.update({(receiver, of.get(buyer.role, payer)): value})

    def pass_on(payer: str, receiver: str) -> float:
        own = ((to, v) for (to, by), v in cells.items() if payer in (to, by) and to != by)
        rest = sum(v if to == payer else -v for to, v in own)
        cells.update({(receiver, payer): rest})
        return float(rest)

    owners = {**dict.fromkeys(FACTORS, household), Role.COMMODITY: world}
    owners |= dict.fromkeys((Role.ACTIVITY_TAX, Role.SALES_TAX), government)
    for account in accounts:
        if account.role in owners:
            pass_on(account.name, owners[account.role])
    surplus = pass_on(government, savings)
    if surplus < 0:
        cells.update({(savings, government): -surplus, (direct, household): -surplus})
        pass_on(direct, government)
    cells.update({(stocks, savings): sum(v for (_, by), v in cells.items() if by == stocks)})
    saved, borrowed = pass_on(household, savings), pass_on(world, savings)

    notices = [
        "This is an input-output table. It was closed into a SAM on the assumptions that follow.",
        "Assumed: one household gets all factor income, and there are no transfers.",
        f"Assumed: government balances its budget with a direct tax of {amount(-surplus)}."
        if surplus < 0
        else f"Assumed: there is no direct tax, and government saves {amount(surplus)}.",
        f"Assumed: the household saves what it has left, {amount(saved)}.",
        f"Assumed: foreign savings are imports less exports, {amount(borrowed)}.",
    ]
    if table.with_role(Role.COMMODITY):
        notices.append("Assumed: a row of imports is one good, which is not made at home.")
    filled = [(receiver, payer, value) for (receiver, payer), value in cells.items() if value]
    used = {name for cell in filled for name in cell[:2]} | set(table.names)
    kept = [account for account in accounts if account.name in used]
    return Sam.from_cells(kept, filled), tuple(notices)
