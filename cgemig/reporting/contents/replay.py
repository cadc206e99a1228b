"""One home region's lattice of agents, to be played year by year."""

import numpy as np

from cgemig.core.exhibit import Playback
from cgemig.reporting.contents.subject import Subject

MOST_PLACES = 8  # the rest share one colour


def playback(subject: Subject) -> Playback | None:
    replay = subject.results.scenario.replay
    if replay is None:
        return None
    import pandas as pd

    lives_in = np.array(replay.regions)[replay.pictures]
    regions, counts = np.unique(lives_in, return_counts=True)
    largest = {replay.home, *regions[np.argsort(-counts, kind="stable")][:MOST_PLACES]}
    shown = [region for region in subject.outline.region_names if region in largest]
    states = [f"At home in {r}" if r == replay.home else f"In {r}" for r in shown]
    if len(regions) > len(shown):
        states.append("Elsewhere")
    state = [shown.index(region) if region in shown else len(shown) for region in replay.regions]
    pictures, is_away = np.array(state)[replay.pictures], lives_in != replay.home
    away = pd.DataFrame({"% away from home": 100 * is_away.mean(axis=(1, 2))}, subject.years)
    note = (
        f"Each square is an agent whose home is {replay.home}, among the {replay.skill} workers "
        "that it knows. It keeps its square when it moves, and takes the colour of where it lives. "
        f"This shows {pictures[0].size:,} agents of {subject.in_words}"
        f"{', in its first run' if subject.draws else ''}."
    )
    title = f"Where the workers of {replay.home} live, year by year"
    return Playback(subject.years, tuple(states), pictures, away, title, note, "Year")
