"""The settings of the step between years."""

from typing import Literal

from pydantic import Field

from cgemig.core.options import Options


class DynamicSettings(Options):
    depreciation: float = Field(
        default=0.05, ge=0, lt=1, description="The fraction of capital that wears out in a year."
    )
    capital_growth: float = Field(
        default=0.02,
        ge=0,
        lt=1,
        description="The fraction by which base investment makes private capital grow. It sets the "
        "size of the stock.",
    )
    public_capital_growth: float = Field(
        default=0.02, ge=0, lt=1, description="The same for public capital."
    )
    capital_mobility: float = Field(
        default=1.0,
        ge=0,
        description="How strongly new capital goes to activities with high returns; at 0 it "
        "follows the stock.",
    )
    migration_elasticity: float = Field(
        default=1.0, ge=0, description="Of moves to the ratio of wages, under migration = equation."
    )
    family_size: float = Field(
        default=2.0,
        ge=1,
        description="Persons who move with a worker, the worker included, in a household with the "
        "national number of persons per worker.",
    )
    family_size_elasticity: float = Field(
        default=0.6,
        ge=0,
        le=1,
        description="Of family size to the household's own persons per worker.",
    )
    arrivals: Literal["keep_class", "by_labour"] = Field(
        default="keep_class",
        description="Movers' earnings stay with their class, or are shared among the destination's "
        "households by the labour that these own. Their families keep their class either way.",
    )
    remittance_share: float = Field(
        default=0.0,
        ge=0,
        lt=1,
        description="The fraction of movers' earnings that goes to the households that they left.",
    )
    natural_growth: Literal["baseline_totals", "printed"] = Field(
        default="baseline_totals",
        description="Migration leaves national population and workers as in the baseline; or, as "
        "the paper prints it, movers take on their destination's natural growth.",
    )
    spillovers: Literal["levels", "printed", "off"] = Field(
        default="levels",
        description="Population and public capital per head set the level of productivity; or, as "
        "the paper prints it, their effect compounds every year.",
    )
    theta: float | None = Field(
        default=None,
        ge=0,
        lt=1,
        description="Of productivity to population, for every urban region, over the data's.",
    )
    omega: float | None = Field(
        default=None,
        ge=0,
        lt=1,
        description="Of productivity to public capital per head, in all regions, over the data's.",
    )
