"""The workbook's long sheet: the main indicators in the form of results.csv, for pivot tables."""

from cgemig.analysis.series import total
from cgemig.core.economy import ALL
from cgemig.core.exhibit import Column, Row, Table
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.formats.long_form import HEADER, runs_of

BY_REGION = ("gdp", "population", "welfare", "employment", "unemployment", "wage", "public_capital")
NATIONAL = ("consumption", "exports", "imports", "exchange_rate", "revenue", "budget_balance")


def long_sheet(subject: Subject) -> Table:
    """Excel is slow to fill, so the detail is left to results.csv."""
    outline, results = subject.outline, subject.results
    rows: list[Row] = []
    for indicator in filter(subject.has, BY_REGION + NATIONAL):
        areas = subject.areas(indicator) if indicator in BY_REGION else []
        items = {"gdp": outline.branches, "welfare": outline.classes}.get(indicator, [])
        cuts = [(None, None), *((area, None) for area in areas), *((None, item) for item in items)]
        for run in (
            runs_of(results.scenario, results.baseline)
            if not subject.paths(indicator).is_empty
            else ()
        ):
            series = run.series[indicator]
            for area, item in cuts:
                path = total(
                    series, area.members if area else None, item.members if item else None
                ).tolist()
                names = (indicator, area.name if area else ALL, item.name if item else ALL)
                rows += [
                    Row(run.name, (year, *names, value, series.unit))
                    for year, value in zip(run.years, path, strict=True)
                ]
    title = "The main indicators in long form, for pivot tables"
    return Table("data", "Data", title, HEADER[0]).filled(map(Column, HEADER[1:]), rows)
