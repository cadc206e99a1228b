"""Guesses each account's role from its name and from who pays whom, and marks what is doubtful."""

from dataclasses import replace

import numpy as np

from cgemig.core.sam import FACTORS, Account, Role, Sam
from cgemig.sam.roles.circuit import Circuit, Reading
from cgemig.sam.roles.kinds import KIND_OF, ROLES, USUALLY_ONE, Kind
from cgemig.sam.roles.schemes import with_scheme_roles
from cgemig.sam.roles.sectors import with_sectors
from cgemig.sam.roles.taxes import with_tax_roles
from cgemig.sam.roles.vocabulary import sounds_like_tax, suggested_roles, words_of

CLOSE_CALL = 0.75  # a second kind that costs no more than this extra is worth a mention
POOR_FIT = 1.5
CLEARLY_BETTER = 2.0


def infer_roles(sam: Sam) -> Sam:
    """Gives a role to each account that has none, and a sector. What was given is kept."""
    guessed = [account.name for account in sam.with_role(Role.UNKNOWN)]
    if not guessed:
        return with_sectors(sam)
    sam = with_scheme_roles(sam)
    circuit = _circuit(sam)
    reading = circuit.best_reading()
    rough = Sam(
        tuple(
            _with_kind(account, reading, i, circuit) if account.role is Role.UNKNOWN else account
            for i, account in enumerate(sam.accounts)
        ),
        sam.matrix,
    )
    # A scheme names the kind of each tax, but not the factor that a factor-use tax falls on.
    unsettled = {a.name for a in sam.with_role(Role.UNKNOWN, Role.FACTOR_USE_TAX)} & set(guessed)
    return with_sectors(with_tax_roles(_with_factor_roles(rough, unsettled), unsettled))


def looks_transposed(sam: Sam) -> bool:
    """Whether the payments make much better sense with the row paying the column."""
    sam = with_scheme_roles(sam)
    circuit = _circuit(sam)
    as_given = circuit.best_reading()
    if circuit.bears_out_names(as_given):
        return False
    turned = _circuit(Sam(sam.accounts, sam.matrix.T.tocsr())).best_reading()
    return turned.cost < as_given.cost - CLEARLY_BETTER


def _circuit(sam: Sam) -> Circuit:
    given = np.zeros((len(sam.accounts), len(Kind)), dtype=bool)
    hinted = given.copy()
    names = {name.casefold() for name in sam.names}
    for i, account in enumerate(sam.accounts):
        if account.role is not Role.UNKNOWN:
            given[i, KIND_OF[account.role]] = True
        elif sounds_like_tax(account):
            hinted[i, Kind.TAX] = True
        else:
            hinted[i, [KIND_OF[role] for role in suggested_roles(account)]] = True
            hinted[i, Kind.FACTOR] |= words_of(account.label).startswith("fact")
            name = account.name.casefold()
            hinted[i, Kind.SAVINGS] |= name.endswith("capital")  # the capital account
            if name[:1] in ("a", "c") and {f"a{name[1:]}", f"c{name[1:]}"} <= names:
                hinted[i, Kind.ACTIVITY if name[0] == "a" else Kind.COMMODITY] = True
    return Circuit(sam, given, hinted)


def _with_kind(account: Account, reading: Reading, position: int, circuit: Circuit) -> Account:
    suggested = suggested_roles(account)
    if not circuit.sizes[position]:
        role = suggested[0] if suggested else Role.TRANSFER
        return replace(account, role=role, doubt="it has no payments to go by")
    kind = Kind(int(reading.kinds[position]))
    role = next((role for role in suggested if role in ROLES[kind]), ROLES[kind][0])
    return replace(account, role=role, doubt=_doubt(kind, reading, position, circuit))


def _doubt(kind: Kind, reading: Reading, position: int, circuit: Circuit) -> str:
    extra = reading.costs[position] - reading.costs[position, kind]
    extra[kind] = np.inf
    hints = np.flatnonzero(circuit.hinted[position]).tolist()
    if reading.misfits[position] > POOR_FIT:
        return "its payments fit no role well"
    if extra.min() < CLOSE_CALL:
        return f"its payments would also fit the role {_in_words(Kind(int(extra.argmin())))}"
    # Goods are named after all sorts of things, such as government services or capital goods.
    if hints and kind not in (*hints, Kind.ACTIVITY, Kind.COMMODITY, Kind.SECTOR):
        return f"its name suggests the role {_in_words(Kind(hints[0]))}"
    if not hints and kind in (*USUALLY_ONE, Kind.HOUSEHOLD):
        return "only its payments point to this role"
    return ""


def _in_words(kind: Kind) -> str:
    return kind.name.lower() if len(ROLES[kind]) > 1 else ROLES[kind][0].value


def _with_factor_roles(sam: Sam, guessed: set[str]) -> Sam:
    """Where no name tells labour from capital: profits go to enterprises, wages to households."""
    factors = sam.positions(*FACTORS).tolist()
    unnamed = [
        i
        for i in factors
        if sam.names[i] in guessed and not set(suggested_roles(sam.accounts[i])) & set(FACTORS)
    ]
    retained = sam.block((Role.ENTERPRISE, Role.SAVINGS_INVESTMENT), FACTORS).sum(axis=0)
    profits = {
        i for i, paid in zip(factors, retained, strict=True) if paid > 0.02 * abs(sam.payments[i])
    }
    named = {sam.accounts[i].role for i in set(factors) - set(unnamed)}
    if unnamed and not profits and not named & {Role.CAPITAL} and len(factors) > 1:
        profits = {unnamed[-1]}  # by custom, capital is listed after labour
    accounts = list(sam.accounts)
    for i in unnamed:
        is_capital = i in profits or {Role.LABOUR, Role.CAPITAL} <= named
        accounts[i] = replace(
            accounts[i],
            role=Role.CAPITAL if is_capital else Role.LABOUR,
            doubt="its name does not say if it is labour, capital or land",
        )
    return Sam(tuple(accounts), sam.matrix)
