"""`abm`: the agent models, each alone."""

from cgemig.cli.standalone import Model, verb_for

MODELS = (
    Model(
        "imitation",
        "cgemig.agents.imitation",
        "Workers on a lattice move when their neighbours earn more.",
        "--set L=200 --set runs=10 --vary w_m=0.8,1.0,1.3",
    ),
    Model(
        "ising",
        "cgemig.agents.ising",
        "Workers weigh the wage gap against the pull of their neighbours.",
        "--vary J=1,10,12,20",
    ),
)

app = verb_for("abm", "Run one of the agent models alone.", MODELS)
