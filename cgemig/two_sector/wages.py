"""These formulas give output, wages and effort in town and country.

Each formula is plain arithmetic, so it takes floats, arrays or Pyomo variables alike: the square
systems, the lattices and the spatial model all call these. Wages are in manufactured goods.

References: Espindola, Silveira and Penna, "A Harris-Todaro agent-based model to rural-urban
migration" (ESP); Silveira, Espindola and Penna, "An agent-based model to rural-urban migration
analysis" (SEP).
"""

from typing import Any

Value = Any  # a float, an array or a Pyomo expression


def output(productivity: Value, labour: Value, elasticity: Value) -> Value:
    """Output is Cobb-Douglas, with land and capital given (ESP eqs 1 and 2)."""
    return productivity * labour**elasticity


def pooled_productivity(productivity: Value, firms: Value, elasticity: Value) -> Value:
    """A sector's labour is spread over equal firms (SEP eqs 8 and 12)."""
    return productivity * firms ** (1 - elasticity)


def marginal_product(produced: Value, workers: Value, elasticity: Value) -> Value:
    """One more worker adds this to Cobb-Douglas output (ESP eqs 3 and 4)."""
    return elasticity * produced / workers


def jobs_offered(productivity: Value, labour_cost: Value, elasticity: Value) -> Value:
    """Firms hire until the marginal product equals the cost of a worker (ESP eq. 7)."""
    return (elasticity * productivity / labour_cost) ** (1 / (1 - elasticity))


def farm_price(manufactures: Value, farm_output: Value, rho: Value, gamma: Value) -> Value:
    """Farm goods get dearer as they get scarcer (ESP eq. 5)."""
    return rho * (manufactures / farm_output) ** gamma


def expected_wage(wage: Value, unemployment: Value) -> Value:
    """A worker expects the wage times the chance of a job (ESP eq. 13)."""
    return (1 - unemployment) * wage


def outside_wage(going_wage: Value, unemployment: Value, b: Value) -> Value:
    """A worker reckons to get this elsewhere; b is the weight put on unemployment (SEP eq. 2)."""
    return (1 - b * unemployment) * going_wage


def effort(wage: Value, outside: Value, eta: Value) -> Value:
    """Effort grows with the premium over the outside wage, which must be positive (SEP eq. 2)."""
    return (wage / outside - 1) ** eta


def efficiency_wage(outside: Value, eta: Value) -> Value:
    """At this wage a unit of effort costs a firm least (SEP eq. 4)."""
    return outside / (1 - eta)


def efficiency_unemployment(eta: Value, b: Value) -> Value:
    """Only at this rate is every firm content to pay the going wage (SEP eq. 6)."""
    return eta / b


def unemployment_weight(eta: Value, unemployment: Value) -> Value:
    """This b gives an observed rate of unemployment: it is SEP eq. 6, solved for b."""
    return eta / unemployment
