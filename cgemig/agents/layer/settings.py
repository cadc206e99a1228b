"""The scenario settings of the agent rules.

Money is in years of the origin's expected wage, so the papers' own values, which are in their own
units, do not carry over. The defaults are assumptions, not estimates.
"""

from pydantic import Field

from cgemig.core.options import Affects, Options

FEWEST_ON_A_ROUTE = 16  # agents; enough for each to have distinct neighbours and friends


class AgentSettings(Options):
    affects = Affects.AGENTS

    seed: int = Field(default=0, ge=0, description="Seed of the agents' random numbers.")
    agents: int = Field(
        default=60_000,
        ge=1,
        le=20_000_000,
        description=f"Agents, shared equally among routes; each gets {FEWEST_ON_A_ROUTE} or more.",
    )
    contacts_away: float = Field(
        default=0.3,
        gt=0,
        lt=1,
        alias="agents.contacts_away",
        description="Share of an agent's contacts who live at its destination in the base year.",
    )
    pay_spread: float = Field(
        default=0.4,
        gt=0,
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
    informal_eta: float = Field(
        default=0.5,
        ge=0,
        le=1,
        alias="informal.eta",
        description="An informal worker's chance of a modern job, over a full-time searcher's.",
    )
    informal_preferred: float = Field(
        default=0.5,
        ge=0,
        le=1,
        alias="informal.preferred_share",
        description="Share of workers whom modern employers hire first.",
    )
    informal_wage: float = Field(
        default=0.5,
        ge=0,
        le=1,
        alias="informal.wage",
        description="The informal wage, as a fraction of the region's lowest wage.",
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
    n_sector_beta: float = Field(
        default=0.95, ge=0, le=1, alias="n_sector.beta", description="Discount factor."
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
        lt=FEWEST_ON_A_ROUTE,
        alias="n_sector.friends",
        description="Friends of each agent. It can move only to where one of them lives.",
    )
