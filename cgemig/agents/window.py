"""A run's figures are means over its last steps, which are named in words and shaded on a chart."""

import pandas as pd

from cgemig.core.exhibit import Mark


def over_the_window(steps: pd.Index, step_name: str) -> str:
    if len(steps) == 1:
        return f"In {step_name} {steps[0]}"
    return f"On average over {step_name}s {steps[0]} to {steps[-1]}"


def averaged_span(steps: pd.Index) -> list[Mark]:
    if len(steps) == 1:
        return []
    return [Mark("Averaged for the figures", int(steps[0]), to_x=int(steps[-1]), below=True)]
