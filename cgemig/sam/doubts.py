"""Doubts about guessed roles: what else an account could be, and how much that would matter."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cgemig.core.arrays import Flags, Floats, sum_by
from cgemig.core.errors import listing
from cgemig.core.sam import Role, Sam
from cgemig.sam.totals import NUMBER, TOTALS, Payments, amount

MOST_MISPLACED = 0.005  # of the SAM's value
FEW_ROWS = 8
# A doubt is kept as text on the Accounts sheet, and these words show how grave it is.
ALSO, MOVES, MISPLACED = "it could also be", "which would move", "no role allows"
_GOODS = (Role.ACTIVITY, Role.COMMODITY, Role.SECTOR)


@dataclass(frozen=True)
class Rival:
    """This reading is worse than the best by `gap`, and gives other roles to some accounts."""

    gap: float
    roles: Mapping[int, Role]
    doubted: Sequence[int]


def with_doubts(
    sam: Sam, rivals: Sequence[Rival], is_guessed: Flags, is_named: Flags, is_overruled: Flags
) -> Sam:
    """Each account's doubt tells of its nearest rival that moves a total, or else its nearest."""
    payments = Payments(sam)
    totals = payments.totals(payments.roles)
    doubts: dict[int, str] = {}
    for rival in rivals:
        others = {i: role for i, role in rival.roles.items() if role is not sam.accounts[i].role}
        wanted = [i for i in rival.doubted if i in others and MOVES not in doubts.get(i, "")]
        if wanted:
            roles = payments.roles.copy()
            roles[list(others)] = [NUMBER[role] for role in others.values()]
            moves = _moves(payments.totals(roles) - totals, totals[0])
        for i in wanted:
            if moves or (i not in doubts and rival.gap < 1):
                rest = [sam.names[other] for other in others if other != i]
                too = f" (with other roles for {listing(rest, 3)})" if rest else ""
                doubts[i] = f"{ALSO} {others[i]}{too}{moves}"
    is_bare = is_named.sum() < 2
    for i in np.flatnonzero(is_guessed & ~is_named).tolist():
        if is_overruled[i] and sam.accounts[i].role not in _GOODS:
            doubts.setdefault(i, "its name suggests another role")
        elif sam.accounts[i].role not in _GOODS or is_bare:
            doubts.setdefault(i, "only its payments point to this role")
    for i, cell in _misfits(payments, is_guessed, is_named).items():
        payer, receiver = (sam.names[end[cell]] for end in (payments.payers, payments.receivers))
        fault = f"{MISPLACED} the payment of {amount(payments.values[cell])}"
        doubts[i] = "; ".join(filter(None, (f"{fault} from {payer} to {receiver}", doubts.get(i))))
    accounts = (
        replace(account, doubt=doubts.get(i, "")) if is_guessed[i] else account
        for i, account in enumerate(sam.accounts)
    )
    return Sam(tuple(accounts), sam.matrix)


def _moves(changes: Floats, gdp: float) -> str:
    moved = [
        f"{name} by {amount(change, '+')}"
        for name, change in zip(TOTALS.values(), changes.tolist(), strict=True)
        if abs(change) > 1e-9 * abs(gdp)
    ]
    return f", {MOVES} {', '.join(moved)}" if moved else ""


def _misfits(payments: Payments, is_guessed: Flags, is_named: Flags) -> dict[int, int]:
    """These few accounts hold the payments that no role allows; each comes with its largest."""
    shares = payments.misplaced()
    found: dict[int, int] = {}
    while shares.sum() > MOST_MISPLACED / 10 and len(found) < FEW_ROWS:
        held = sum(sum_by(i, shares, len(is_named)) for i in (payments.receivers, payments.payers))
        blame = np.where(is_guessed, held * np.where(is_named, 0.9, 1), 0)
        if not blame.any():
            break
        account = int(blame.argmax())
        is_own = (payments.receivers == account) | (payments.payers == account)
        found[account] = int(np.where(is_own, shares, 0).argmax())
        shares[is_own] = 0
    return found


def standing_doubt(role: Role, doubt: str) -> str:
    """A doubt is settled once the account has been given the role that the doubt names."""
    return "" if re.search(rf"{ALSO} {role}\b", doubt) else doubt


def unsettled_misfits(sam: Sam) -> list[str]:
    """No model is built on guesses that leave much of the SAM unexplained. These lines say so."""
    payments = Payments(sam)
    shares = payments.misplaced()
    ends = np.union1d(payments.receivers[shares > 0], payments.payers[shares > 0]).tolist()
    rows = [sam.accounts[i] for i in ends if MISPLACED in sam.accounts[i].doubt]
    if not rows or shares.sum() <= MOST_MISPLACED:
        return []
    summary = (
        f"with the roles as guessed, {shares.sum():.1%} of the SAM's value is in payments that no "
        "role allows, so the model would be wrong. Settle the rows below on the Accounts sheet, "
        "which `init` writes: correct the role, or clear the doubt if the role is right."
    )
    return [summary, *(f"{a.name} is taken as {a.role}, but {a.doubt}." for a in rows)]


def role_warnings(sam: Sam) -> tuple[str, ...]:
    """These head every result: doubts that would move a total, and roles that the SAM belies."""
    found = []
    if grave := [account for account in sam.accounts if MOVES in account.doubt]:
        first, *others = grave
        names = listing(account.name for account in others)
        also = f" Doubts about {names} would move totals too." if others else ""
        found.append(
            f"A role is in doubt: {first.name} is taken as {first.role}, but {first.doubt}.{also} "
            "On the Accounts sheet, correct the role if need be, and clear the doubt."
        )
    payments = Payments(sam)
    if (shares := payments.misplaced()).sum() > MOST_MISPLACED:
        ends = (payments.payers, payments.receivers)
        payer, receiver = (sam.accounts[end[shares.argmax()]] for end in ends)
        found.append(
            f"{shares.sum():.1%} of the SAM's value is in payments that no role allows. The "
            f"largest is from {payer.name} ({payer.role}) to {receiver.name} ({receiver.role}). "
            "Check the roles on the Accounts sheet."
        )
    return tuple(found)
