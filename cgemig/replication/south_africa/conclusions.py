"""What the South African study concludes, under each rule for who pays and for arrivals."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from cgemig.analysis.results import Results
from cgemig.analysis.series import Paths
from cgemig.replication.claims import Claim
from cgemig.replication.judging import judged
from cgemig.replication.south_africa import figures as ours
from cgemig.replication.south_africa.published import called


@dataclass(frozen=True)
class Conclusion:
    """`measure` takes the results and the city that draws the migrants."""

    what: str
    measure: Callable[[Results, str], Paths]
    sign: int
    in_tables: bool = True  # whether Tables 11 to 13 show it, which were in view in calibrating


def _food(results: Results, city: str) -> Paths:
    return ours.food_prices(results)


def _gdp(row: str) -> Callable[[Results, str], Paths]:
    return lambda results, city: ours.gdp(results, row)


def _welfare(row: str) -> Callable[[Results, str], Paths]:
    return lambda results, city: ours.welfare(results, row.format(city=city))


OF_URBANISATION = (
    Conclusion("national GDP", _gdp("national"), +1),
    Conclusion("agriculture's GDP", _gdp("agriculture"), -1),
    Conclusion("real food prices", _food, +1, in_tables=False),
    Conclusion("national welfare", _welfare("national"), +1),
    Conclusion("the welfare of the non-poor", _welfare("national non-poor"), +1),
    Conclusion("the welfare of the poor", _welfare("national poor"), -1),
    Conclusion("the welfare of the city's poor", _welfare("{city} poor"), -1),
)
OF_INVESTMENT = (
    Conclusion("the city's GDP", ours.gdp, +1),
    Conclusion("agriculture's GDP", _gdp("agriculture"), -1),
    Conclusion("real food prices", _food, +1, in_tables=False),
    Conclusion("migration from rural areas", lambda results, _: ours.outflow(results, "rural"), +1),
    Conclusion("the welfare of the poor", _welfare("national poor"), -1),
    Conclusion("the welfare of the city's poor", _welfare("{city} poor"), -1),
)


def conclusions(
    rules: str, urban: Mapping[str, Results], invest: Mapping[str, Results] | None, tuned: bool
) -> Iterator[Claim]:
    """Both mappings are by city. With no `invest`, the claims are of urbanisation alone."""
    for conclusion in OF_INVESTMENT if invest else OF_URBANISATION:
        effects = []
        for city, results in urban.items():
            paths = conclusion.measure(results, city)
            if invest:
                paths = Paths(paths.scenario, conclusion.measure(invest[city], city).scenario)
            effects.append(paths.percent[-1])
        cause = "Urban investment" if invest else "Faster urbanisation"
        direction = "raises" if conclusion.sign > 0 else "lowers"
        yield judged(
            "Conclusions",
            f"{cause} {direction} {conclusion.what} ({rules})",
            direction,
            effects,
            "the sign, in each",
            all(effect * conclusion.sign > 0 for effect in effects),
            2,
            "fitted" if tuned and conclusion.in_tables else "predicted",
            f"Per cent in 2035, against {'urbanisation alone' if invest else 'the baseline'}: "
            f"{', '.join(map(called, urban))}.",
            sign_only=True,
        )
