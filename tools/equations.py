"""Writes docs/equations.md from the model itself: python tools/equations.py"""

import ast
import inspect
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

from cgemig.core.economy import ELASTICITIES
from cgemig.model.build import TOPICS, calibrate
from cgemig.model.framework.declared import Exogenous
from cgemig.model.framework.model import Model
from cgemig.model.settings import ModelSettings
from cgemig.solver.system import Equations
from cgemig.workbooks.data import load_economy
from cgemig.workbooks.scenario.words import PARAMETERS

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "equations.md"
OPENING = """\
# The equations of one year

`python tools/equations.py` writes this page from `cgemig/cge/`. The model is IFPRI's standard CGE
(Lofgren, Harris and Robinson 2002) with regional activities, factors and households, and national
commodity markets. [closures.md](closures.md) compares its results with those of GAMS.

## How to read them

- Prices and quantities are 1 in the base year, and money is a fraction of base GDP. IFPRI's level
  is our index times its base value.
- `a` is an activity, `c` a commodity, `f` a factor, `h` a household, and `i` a household or an
  enterprise. `base` and `m.base` hold the SAM's values.
- Each payment is written once, in a ledger. `m.ledger.receipts(x)` is the row total of the account
  `x`, so incomes, market demand and the solved SAM come from the same terms.
- What is a plain function of other variables is a formula and no unknown: QINT, QVA, QF, QD, QE,
  QM, QH, PM, PDD, PVA and YG among others. The source file of each section has them.

The nests are in share form. With base value shares `s`, prices `p` and an elasticity `e`:

| Function | Formula |
|---|---|
| `ces.unit_cost` | `P = (sum of s p^(1-e))^(1/(1-e))`; at `e = 1`, the product of `p^s` |
| `ces.unit_revenue` | the same with `-e`, for a CET |
| `ces.demand` | `q = Q (P / p)^e` |
| household demand | `q = subsistence x people + marginal share x spare spending / p` |
"""


def table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    header = list(header)
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:], ""])


def formula(equations: Equations) -> str:
    """The rule's source, after its docstring."""
    source = textwrap.dedent(inspect.getsource(equations.rule))
    docstring = ast.parse(source).body[0].body[0]
    body = textwrap.dedent("\n".join(source.splitlines()[docstring.end_lineno :]))
    return body.replace("return ", "") if body.count("return ") == 1 else body


def sections(m: Model) -> Iterator[str]:
    for topic in TOPICS:
        own = [e for e in m.equations if e.rule.__module__ == topic.__name__]
        if own:
            name = topic.__name__.rpartition(".")[2]
            yield f"## {name.capitalize()}\n\n{topic.__doc__.splitlines()[0]} See `{name}.py`.\n"
        for equations in own:
            keys = ", ".join(inspect.signature(equations.rule).parameters)
            variable = equations.determines.name
            ifpri = (
                m.glossary[variable][0] if variable in m.glossary else PARAMETERS[variable].ifpri
            )
            yield (
                f"### {equations.name}{f'({keys})' if keys else ''}\n\n{equations.meaning}\n"
                f"It is paired with `{variable}`{f' ({ifpri})' if ifpri else ''}.\n\n"
                f"```text\n{formula(equations)}\n```\n"
            )


def page() -> str:
    """Every equation is declared in any economy, if only for no accounts, so any data serve."""
    economy = load_economy(ROOT / "data" / "south_africa_2015.xlsx")
    m = calibrate(economy, ModelSettings(), {}, set()).model
    given: list[Exogenous] = [p for p in PARAMETERS.values() if p.ifpri]
    unknowns = ((f"`{name}`", *entry) for name, entry in m.glossary.items())
    return "\n".join(
        [
            OPENING,
            "## Unknowns\n",
            table(("Ours", "IFPRI's", "Meaning"), unknowns),
            "## Exogenous values that IFPRI's model has too\n",
            "A closure may free some of these.\n",
            table(
                ("Ours", "IFPRI's", "Typed in", "Meaning"),
                ((f"`{p.name}`", p.ifpri, p.unit.value, p.meaning) for p in given),
            ),
            "## Elasticities\n",
            table(
                ("Ours", "Also read as", "Default", "Meaning"),
                (
                    (f"`{e.name}`", e.ifpri_name, f"{e.default:g}", e.meaning)
                    for e in ELASTICITIES.values()
                ),
            ),
            *sections(m),
        ]
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
