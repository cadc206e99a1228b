"""An economy, calibrated under some settings: the model of a year and of the step between years."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from cgemig.core.economy import Economy
from cgemig.model.between_years.indicators import Gauge, gauges
from cgemig.model.between_years.routes import network_of
from cgemig.model.between_years.settings import DynamicSettings
from cgemig.model.between_years.transition import Transition
from cgemig.model.build import Calibrated, calibrate
from cgemig.model.framework.declared import Parameter
from cgemig.study.study import Study


@dataclass(frozen=True, eq=False)
class World:
    """Nothing in it changes during a run, so many runs can share one."""

    economy: Economy
    calibrated: Calibrated
    transition: Transition
    parameters: Mapping[str, Parameter]
    gauges: Mapping[str, Gauge]


def build_world(study: Study) -> World:
    economy, settings = _with_spillovers(study.economy, study.settings), study.settings
    network = network_of(economy, settings)
    calibrated = calibrate(economy, settings, study.places, network.new_owners, study.blocks)
    transition = Transition(calibrated, network, settings)
    parameters = {**calibrated.model.parameters, **transition.parameters}
    return World(economy, calibrated, transition, parameters, gauges(transition))


def _with_spillovers(economy: Economy, settings: DynamicSettings) -> Economy:
    theta, omega = settings.theta, settings.omega
    if theta is None and omega is None:
        return economy
    regions = tuple(
        replace(
            region,
            theta=theta if theta is not None and region.urban else region.theta,
            omega=region.omega if omega is None else omega,
        )
        for region in economy.regions
    )
    return replace(economy, regions=regions)
