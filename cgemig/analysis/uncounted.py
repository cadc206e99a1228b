"""Results for data that count no people.

The model then takes each household account for one person, and a unit of base-year pay for one
worker. Figures per head would mislead, so they are restated in terms that the SAM does give.
"""

from dataclasses import replace

from cgemig.analysis.results import Results
from cgemig.core.economy import Economy
from cgemig.core.runs import Run


def restated(results: Results) -> Results:
    """Results with head counts stay as they are. They must come straight from a run."""
    economy = results.economy
    if economy.persons and economy.workforce:
        return results
    runs = {results.scenario, results.baseline, *(run for pair in results.draws for run in pair)}
    new = {run: _restated(run, economy) for run in runs}
    return replace(
        results,
        scenario=new[results.scenario],
        baseline=new[results.baseline],
        draws=tuple((new[scenario], new[baseline]) for scenario, baseline in results.draws),
    )


def _restated(run: Run, economy: Economy) -> Run:
    series, money = dict(run.series), f"{economy.unit} at {economy.price_year or 'base'} prices"

    def rescale(name: str, unit: str) -> None:
        if name in series:
            values = series[name].values / economy.unit_size
            series[name] = replace(series[name], unit=unit, values=values)

    if not economy.persons:
        # For a household of its base-year size, so that these add up over households.
        rescale("welfare", money)
        series["welfare"] = replace(series["welfare"], weights=None)
        rescale("public_capital_per_head", f"{money} per household account")
        series["population"] = replace(series["population"], unit="household accounts")
    if not economy.workforce:
        rescale("wage", "index, base year = 1")
    return replace(run, series=series)
