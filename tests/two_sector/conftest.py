import json

import pytest


@pytest.fixture
def model(cgemig):
    """model("harris-todaro", "--sam", path, w_m=1.0) gives the figures that --json prints."""

    def run(name, *options, **values):
        changes = [word for key, value in values.items() for word in ("--set", f"{key}={value}")]
        outcome = cgemig("model", name, "--json", *options, *changes)
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)

    return run
