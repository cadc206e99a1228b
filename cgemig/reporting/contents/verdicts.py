"""A ranking's verdicts in words, for a table's cell or for a sentence."""

from cgemig.analysis.ranking import Standing, Verdict
from cgemig.core.words import joined


def leaders(verdict: Verdict) -> str:
    return joined([verdict.names[i] for i in verdict.tied])


def in_a_cell(verdict: Verdict) -> str:
    best, alike = leaders(verdict), not verdict.behind
    if verdict.sign > 0:
        return best if len(verdict.tied) == 1 else f"a tie: {best}"
    if verdict.sign < 0:
        return "all lose alike" if alike else f"all lose; least under {best}"
    return "no change under any" if alike else f"none gains; no change under {best}"


def clause(verdict: Verdict) -> str:
    if verdict.sign <= 0:
        return in_a_cell(verdict)
    return f"{leaders(verdict)} {'is best' if len(verdict.tied) == 1 else 'tie for best'}"


def over_the_period(standing: Standing, period: str) -> str:
    """This follows the last year's verdict, where all the years together give another."""
    if not standing.depends_on_the_year:
        return ""
    if standing.lead_is_borrowed:
        return (
            f" Discounted over {period}, each has more under {leaders(standing.whole_period)}, "
            "but that omits the debt left for later years."
        )
    return f" But discounted over {period}, {clause(standing.whole_period)}."
