"""The scenario settings of the agent rules.

Money is in years of the origin's expected wage, so the papers' own values, which are in their own
units, do not carry over. The defaults are assumptions, not estimates.
"""

from typing import Self

from pydantic import Field

from cgemig.core.options import Affects, Fraction, Options
from cgemig.model.migration_rule import Routes

ENOUGH_MOVERS = 2_000  # a year's flows then have about 2% of sampling noise
MOST_BY_DEFAULT = 600_000


class AgentSettings(Options):
    affects = Affects.AGENTS

    seed: int = Field(default=0, ge=0, description="Seed of the agents' random numbers.")
    agents: int = Field(
        default=60_000,
        ge=1,
        le=25_000_000,
        description="Agents, shared among the home regions and skills by their workers; each of "
        f"these gets 64 or more. If you do not set it, it is raised until {ENOUGH_MOVERS:,} agents "
        f"stand for the base year's net flows, to at most {MOST_BY_DEFAULT:,}.",
    )
    turnover: float = Field(
        default=0.025,
        ge=0.005,
        le=0.5,
        alias="agents.turnover",
        description="The fraction of agents who retire in a year. A newcomer at home takes each "
        "one's place among its neighbours.",
    )
    return_rate: float = Field(
        default=0.02,
        ge=0,
        le=0.5,
        alias="agents.return_rate",
        description="The fraction of those away who move back home in a year, at base wages.",
    )
    pay_spread: float = Field(
        default=0.4,
        ge=0,
        le=3,
        alias="agents.pay_spread",
        description="Standard deviation of log pay in a labour market (imitation and n_sector).",
    )

    ising_beta: float = Field(
        default=2.0, ge=0, le=1e6, alias="ising.beta", description="Sensitivity to utility."
    )
    ising_k: float = Field(
        default=1.0, ge=0, le=1e6, alias="ising.k", description="Weight of the wage gap."
    )
    ising_j: float = Field(
        default=0.1, ge=0, le=1e6, alias="ising.j", description="Pull of each neighbour."
    )

    informal_phi: float = Field(
        default=2.0, ge=0, le=1e6, alias="informal.phi", description="Sensitivity to utility."
    )
    informal_kappa1: float = Field(
        default=1.0, ge=0, le=1e6, alias="informal.kappa1", description="Weight of earnings."
    )
    informal_kappa2: float = Field(
        default=0.5, ge=0, le=1e6, alias="informal.kappa2", description="Weight of neighbours."
    )
    informal_eta: Fraction = Field(
        default=0.5,
        alias="informal.eta",
        description="An informal worker's chance of a modern job, over a full-time searcher's.",
    )
    informal_preferred: Fraction = Field(
        default=0.5,
        alias="informal.preferred_share",
        description="Share of workers whom modern employers hire first.",
    )
    informal_productivity: float = Field(
        default=0.5,
        gt=0,
        le=1,
        alias="informal.productivity",
        description="The labour that an informal worker supplies, and so the pay, as a fraction "
        "of a modern worker's.",
    )
    informal_job_creation: Fraction = Field(
        default=0.1,
        alias="informal.job_creation",
        description="The fraction of any gap to the data's informal share that new modern jobs "
        "close in a year.",
    )

    n_sector_cost: float = Field(
        default=0.5, ge=0, alias="n_sector.cost", description="Cost of moving, in years of pay."
    )
    n_sector_savings: float = Field(
        default=1.5,
        ge=0,
        le=1e6,
        alias="n_sector.savings",
        description="Mean savings in the base year, in years of pay.",
    )
    n_sector_saving_years: float = Field(
        default=10.0,
        ge=1,
        le=1000,
        alias="n_sector.saving_years",
        description="Years that it takes to save that much.",
    )
    n_sector_beta: Fraction = Field(
        default=0.95, alias="n_sector.beta", description="Discount factor."
    )
    n_sector_horizon: int = Field(
        default=10,
        ge=1,
        le=1000,
        alias="n_sector.horizon",
        description="Years of pay that a mover counts.",
    )
    n_sector_friends: int = Field(
        default=5,
        ge=0,
        lt=16,
        alias="n_sector.friends",
        description="Friends of each agent. It can move only to where one of them lives.",
    )

    def with_enough_agents(self, routes: Routes) -> Self:
        """Noise depends on how many agents move, so an economy in which few move needs more."""
        if "agents" in self.model_fields_set or not routes.rate.size:
            return self
        moving = routes.rate @ routes.workers[routes.origin] / routes.workers.sum()
        enough = min(round(ENOUGH_MOVERS / moving), MOST_BY_DEFAULT)
        return self.model_copy(update={"agents": max(self.agents, enough)})
