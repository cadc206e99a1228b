"""The amounts that a workbook's rows allow, and the usual splits among them."""

import math
from collections.abc import Sequence

import numpy as np

from cgemig.core.arrays import Flags, Floats, ratio
from cgemig.core.errors import NoSolution
from cgemig.core.scenario import Choice
from cgemig.model.framework.declared import Unit
from cgemig.study.choices.amounts import Unknown
from cgemig.study.years.plan import Plan

TODAY, EQUAL = "Today's split", "An equal split"
FAR = 30  # typical moves; an amount that goes this far with no bound is taken to go on for ever
ON_A_BOUND = 1e-4  # of a typical move


class Space:
    """Amounts are in the workbook's units, and each has a typical move, its `scale`. That is its
    row's total, or else its instrument's `usual_move`, as far as the bounds allow.

    A bound `is_open` if nobody set it and the instrument cannot rest on it. An amount is `free` if
    its bounds leave room, and `loose` if no total ties it to others either.
    """

    def __init__(self, unknowns: Sequence[Unknown], plan: Plan) -> None:
        self.unknowns = unknowns
        rows = {id(unknown.row): unknown.row for unknown in unknowns}.values()
        self.rows = [(row, np.array([u.row is row for u in unknowns])) for row in rows]
        self._sizes = np.array([unknown.size(plan) for unknown in unknowns])
        self.usual_move, self.scale = np.ones((2, len(unknowns)))
        for row, own in self.rows:
            usual = _usual_move(unknowns[int(own.argmax())], self._sizes[own])
            self.usual_move[own] = usual
            self.scale[own] = abs(row.total or min(usual, row.high - row.low) or usual)
        ends = [_ends(u, plan, scale) for u, scale in zip(unknowns, self.scale, strict=True)]
        self.low: Floats = np.array([end[0] for end in ends])
        self.high: Floats = np.array([end[1] for end in ends])
        self.is_open = np.array([end[2:] for end in ends]).T
        for row, own in self.rows:
            self._require_room(row, own)
        self.free: Flags = self.low < self.high
        self.totals = [
            (row, own) for row, own in self.rows if row.total is not None and self.free[own].any()
        ]
        self.loose: Flags = self.free & [unknown.row.total is None for unknown in unknowns]
        self.nothing: Floats = np.clip(0.0, self.low, self.high)

    def _require_room(self, row: Choice, own: Flags) -> None:
        """A total that leaves no choice fixes its amounts."""
        low, high, total = self.low[own], self.high[own], row.total
        place, close = row.place("total"), 1e-9 * self.scale[own][0]
        if (low > high).any():
            raise NoSolution(
                f"{row.place('instrument')}: this choice cannot be met: {row}. No amount from low "
                f"to high leaves {row.instrument} with a value that it can take. Widen them."
            )
        if total is None:
            return
        if not low.sum() - close <= total <= high.sum() + close:
            side, most = ("at least", low.sum()) if total < low.sum() else ("at most", high.sum())
            raise NoSolution(
                f"{place}: this choice cannot be met: {row}. Its {len(low)} amounts add up to "
                f"{side} {most:,.6g}. Change low, high or total."
            )
        if len(low) == 1 or min(total - low.sum(), high.sum() - total) < close:
            self.low[own] = self.high[own] = with_sum(low, low, high, total)

    def split(self, shares: Floats, sums: Sequence[float]) -> Floats:
        """Each row's sum is shared out as nearly in proportion as its bounds allow."""
        found = np.zeros(len(shares))
        for (_, own), whole in zip(self.rows, sums, strict=True):
            wanted = whole * ratio(shares[own], shares[own].sum(), 1 / own.sum())
            found[own] = with_sum(wanted, self.low[own], self.high[own], whole)
        return found

    def usual_splits(self, sums: Sequence[float]) -> dict[str, Floats]:
        """Today, money and people go by size, and a rate moves alike everywhere."""
        shares = np.where([unknown.is_amount for unknown in self.unknowns], self._sizes, 1.0)
        return {TODAY: self.split(shares, sums), EQUAL: self.split(np.ones(len(shares)), sums)}

    def keeps_totals(self, values: Floats) -> bool:
        gaps = ((values[own].sum() - row.value) / self.scale[own][0] for row, own in self.totals)
        return all(abs(gap) < 1e-7 for gap in gaps)

    def within_totals(self, slopes: Floats) -> Floats:
        """Under a total, one amount rises only if others fall, so only differences count."""
        found = slopes * self.free
        for _, own in self.totals:
            moving = own & self.free
            found[:, moving] -= found[:, moving].mean(axis=1, keepdims=True)
        return found

    def are_alike(self, one: Floats, other: Floats) -> bool:
        return bool((np.abs(one - other) < ON_A_BOUND * self.scale).all())

    def inside(self, values: Floats) -> Floats:
        """IPOPT needs a start that is clear of the bounds. This one keeps the totals too."""
        margin = np.minimum(self.scale, self.high - self.low) / 20
        found = np.clip(values, self.low + margin, self.high - margin)
        for row, own in self.totals:
            low, high = self.low[own], self.high[own]
            room = min(row.value - low.sum(), high.sum() - row.value) / own.sum()
            gap = np.minimum(margin[own], room / 20)
            found[own] = with_sum(values[own], low + gap, high - gap, row.value)
        return found

    def on_bounds(self, values: Floats) -> tuple[Flags, Flags]:
        close = ON_A_BOUND * self.scale
        return values - self.low < close, self.high - values < close

    def tidied(self, values: Floats) -> Floats:
        """IPOPT stays a hair inside its bounds. This puts amounts on them, and keeps the totals."""
        on_low, on_high = self.on_bounds(values)
        high = np.where(on_low, self.low, self.high)
        low = np.where(on_high, high, self.low)
        found = np.clip(values, low, high)
        for row, own in self.totals:
            if low[own].sum() <= row.value <= high[own].sum():
                found[own] = with_sum(found[own], low[own], high[own], row.value)
            else:
                found[own] = values[own]
        return found

    def runaways(self, values: Floats, gains: Floats | None = None) -> list[Choice]:
        """These rows have an amount on an open bound, or one that `gains` by going towards it."""
        down, up = self.on_bounds(values)
        if gains is not None:
            down, up = (gains < 0) & ~down, (gains > 0) & ~up
        down, up = down & self.is_open[0], up & self.is_open[1]
        return [
            row
            for row, own in self.rows
            if ((down | up) & self.free)[own].any()
            and (row.total is None or (math.isinf(row.low) and math.isinf(row.high)))
        ]


def _usual_move(unknown: Unknown, sizes: Floats) -> float:
    usual = 5.0 if unknown.unit_change.parameter.declared.unit == Unit.RATE else 0.2 * sizes.mean()
    if unknown.is_amount:  # a budget line may start from nothing
        usual = max(usual, 0.02 * unknown.unit_change.parameter.scale / len(sizes))
    return usual or 1.0


def _ends(unknown: Unknown, plan: Plan, scale: float) -> tuple[float, float, bool, bool]:
    """These are the low and the high bound, and whether each is open."""
    row, (least, most) = unknown.row, unknown.room(plan)
    may_be_zero = unknown.unit_change.parameter.declared.may_be_zero
    least, most = least * (1 - 1e-12 if may_be_zero else 0.99), most * 0.99
    far = FAR * max(scale, *(abs(end) for end in (row.low, row.high, 0) if math.isfinite(end)))
    low, high = max(row.low, least, -far), min(row.high, most, far)
    return low, high, low != row.low and not (may_be_zero and low == least), high != row.high


def with_sum(wanted: Floats, low: Floats, high: Floats, whole: float) -> Floats:
    """This is the nearest point within the bounds whose amounts add up to the whole."""
    if abs(wanted.sum() - whole) <= 1e-13 * abs(whole) and (wanted == wanted.clip(low, high)).all():
        return wanted
    shifts = np.sort(np.concatenate([low - wanted, high - wanted, [0.0]]))
    sums = [np.clip(wanted + shift, low, high).sum() for shift in shifts]
    return np.asarray(np.clip(wanted + np.interp(whole, sums, shifts), low, high))
