"""The two long-run models share this part of the calibration.

Elasticities that the user sets are kept, and the rest is fitted around them, so that the data stay
an equilibrium. Any other value that the user sets is a change from that base.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from cgemig.core.errors import InputError, Place, Problems
from cgemig.two_sector import wages
from cgemig.two_sector.long_run import LongRun
from cgemig.two_sector.markets import within_float_range
from cgemig.two_sector.town_and_country import Side, TownAndCountry

Model = TypeVar("Model", bound=LongRun)
KEPT_IN_THE_BASE = ("alpha", "phi", "gamma", "eta", "Z_m", "Z_a")


@dataclass(frozen=True)
class Calibration(Generic[Model]):
    data: TownAndCountry
    fitted: Mapping[str, float]
    base: Model
    with_changes: Model


def calibrate(given: Model, data: TownAndCountry, **town: float) -> Calibration[Model]:
    """`town` holds the values that make the model's town pay the observed wage."""
    alpha, phi = _labour_share(given, "alpha", data), _labour_share(given, "phi", data)
    manufactures, food = data.town.earnings / alpha, data.country.earnings / phi
    with within_float_range():
        fitted = {
            "alpha": alpha,
            "phi": phi,
            "rho": 1 / wages.farm_price(manufactures, food, 1.0, given.gamma),  # so the price is 1
            "delta": data.figures()["wage_gap"],
            "N": data.labour_force,
            "initial_urban_share": data.figures()["urban_share"],
            **town,
        }
    kept = given.model_dump(include=set(KEPT_IN_THE_BASE))
    trial = _checked(given, kept | fitted | {"A_m": 1.0, "A_a": 1.0})
    fitted["A_m"] = manufactures / trial.urban_output(data.town.workers)
    fitted["A_a"] = food / wages.output(trial.farm_productivity, data.country.labour_force, phi)
    base = kept | fitted
    changed = _checked(given, base | given.model_dump(exclude_unset=True))
    return Calibration(data, fitted, _checked(given, base), changed)


def _labour_share(given: LongRun, name: str, data: TownAndCountry) -> float:
    if name in given.model_fields_set:
        return float(getattr(given, name))
    side: Side = data.town if name == "alpha" else data.country
    if side.earnings >= side.value_added * (1 - 1e-9):
        raise InputError.at(
            Place(data.file),
            f"labour earns all {'urban' if name == 'alpha' else 'rural'} value added, so {name} "
            f"would be 1. The valid range is above 0 and below 1: use --set {name}=VALUE.",
        )
    return side.earnings / side.value_added


def _checked(like: Model, values: Mapping[str, object]) -> Model:
    problems = Problems()
    given = {name: (value, Place("calibration")) for name, value in values.items()}
    checked = like.from_given(given, problems, "parameter")
    problems.raise_if_any()
    return checked
