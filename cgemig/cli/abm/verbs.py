"""`abm` runs one of the agent models alone."""

from cgemig.cli.abm.template import sectors_template
from cgemig.cli.standalone import Model, verb_for

MODELS = (
    Model(
        "imitation",
        "cgemig.agents.lattice.imitation",
        "Workers on a lattice move when their neighbours earn more.",
        "--set L=200 --set runs=10 --vary w_m=0.8,1.0,1.3",
    ),
    Model(
        "ising",
        "cgemig.agents.lattice.ising",
        "Workers weigh the wage gap against the pull of their neighbours.",
        "--vary J=1,10,12,20",
    ),
    Model(
        "informal",
        "cgemig.agents.informal.exhibit",
        "Migrants work informally while they queue for modern jobs.",
        "--set steps=1000 --set runs=10 --vary kappa2=0,1 --vary PrEd=0.25,0.5,0.75",
    ),
    Model(
        "n-sector",
        "cgemig.agents.n_sector.exhibit",
        "Workers and firms save, and move among any number of sectors.",
        "--data sectors.xlsx --vary friends=1,2,3,all",
        loaders={"--data": "cgemig.workbooks.sectors:read_sectors"},
    ),
    Model(
        "firms",
        "cgemig.agents.firms.exhibit",
        "Teams grow, fill with free riders and collapse.",
        "--set A=2000 --vary friends=2,4",
    ),
)

app = verb_for("abm", "Run one of the agent models alone.", MODELS)
app.command("sectors-template")(sectors_template)
