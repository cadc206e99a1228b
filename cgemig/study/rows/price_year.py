"""Money at the prices of another year.

The model does not depend on the SAM's unit, so the data are multiplied by that year's price level,
and every result follows. Money that a workbook has at other prices is converted.
"""

from cgemig.core.errors import InputError, Place, Problems
from cgemig.core.scenario import Scenario
from cgemig.settings import Settings


def settings_of(workbook: Scenario) -> Settings:
    """These are a workbook's own and inherited settings, whatever builds on it."""
    return Settings.from_given(workbook.inherited_settings(), Problems())


def price_level(settings: Settings, base_year: int, place: Place) -> float:
    """Prices in price_year are this many times those of the base year."""
    years, inflation = (settings.price_year or base_year) - base_year, settings.price_inflation
    if years and inflation is None and not settings.debt_inflation:
        raise InputError.at(
            place,
            f"the prices of {settings.price_year} are not known. Set price_year.inflation to mean "
            f"inflation since {base_year}, such as 0.05.",
        )
    return float((1 + (settings.debt_inflation if inflation is None else inflation)) ** years)


def repricing(workbook: Scenario, run: Settings, base_year: int) -> float:
    """Money in a workbook that the run builds on is multiplied by this."""
    own = settings_of(workbook)
    if own.price_year == run.price_year:
        return 1.0
    place = workbook.inherited_settings().get("price_year", (None, Place()))[1]
    return price_level(run, base_year, place) / price_level(own, base_year, place)
