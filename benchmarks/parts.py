"""The parts of the benchmark: what each measures, and its goals."""

import tempfile
from pathlib import Path

from benchmarks.geography import markets, provinces
from benchmarks.measure import Used, command, middle
from benchmarks.release import release, release_municipal, watch
from benchmarks.sheet import Part, Sheet, figure, gap, spent, stage

AGREEMENT = 1e-7
TIMES_FASTER = 10
MOST_GROWTH = 12
PEERS = ("pystdcge", "cgelab")
PAPER_SCENARIOS = (
    *("baseline", "A1_urban", "A2_urban", "B1_urban"),
    *("A1_invest", "A2_invest", "B1_invest", "B4_invest"),
)
PATH_COLUMNS = ("Build, CPU s", "Path, CPU s", "Path, wall s", "Peak GB")
PROCESS_COLUMNS = ("CPU s", "Wall s", "Peak GB")


def _path(used: Used) -> tuple[str, ...]:
    return figure(used.found["build"]["cpu"]), *stage(used.found["path"]), figure(used.gigabytes)


def _times(slower: Used, faster: Used) -> float:
    return slower.found["path"]["cpu"] / faster.found["path"]["cpu"]


def pyomo(sheet: Sheet) -> None:
    """A path against the usual Pyomo route"""
    ours = sheet.call("paths.own", sheet.repeats)
    alone = sheet.call("paths.without_predictor", 1)
    usual = sheet.call("pyomo_route.figures")
    times, found = _times(usual, ours), ours.found
    sheet.table(
        (f"{found['years']} years, {found['unknowns']:,} unknowns", *PATH_COLUMNS, "Ratio", "Goal"),
        [
            (
                f"cgemig, with IPOPT through {found['interface']}",
                *(*_path(ours), 1, sheet.at_most(found["path"]["cpu"], 1, "s")),
            ),
            ("cgemig, `predictor = off`", *_path(alone), figure(_times(alone, ours)), ""),
            (
                f"Pyomo, with IPOPT {usual.found['ipopt']} afresh each year",
                *(*_path(usual), figure(times), sheet.at_least(times, TIMES_FASTER)),
            ),
        ],
    )
    worst = max(alone.found["gap"], usual.found["gap"])
    print(
        f"The three differ by {gap(worst)} in the worst variable and year "
        f"({sheet.at_most(worst, AGREEMENT)}). In cgemig's path, Newton steps: "
        f"{found['predictor_steps']}; factorisations: {found['factorisations']}; "
        f"iterations of IPOPT: {found['ipopt_iterations']}.\n"
    )


def peers(sheet: Sheet) -> None:
    """A path against other packages"""
    rows, national, regional = [], "one_region.pickle", "six_regions.pickle"
    sheet.call("peers.common.figures", national, False, 1)
    for peer in PEERS:
        worst = sheet.call(f"peers.with_{peer}.figures", national).found["gap"]
        rows.append((peer, gap(worst), sheet.at_most(worst, AGREEMENT)))
    sheet.table(("One region", "Largest relative difference from cgemig", "Goal"), rows)

    common = sheet.call("peers.common.figures", regional, True, sheet.repeats)
    full = sheet.call("paths.own", sheet.repeats)
    ours = max(common, full, key=lambda used: used.found["path"]["cpu"])
    rows = [
        ("cgemig, common economy", *_path(common), "", ""),
        ("cgemig, full model", *_path(full), "", ""),
    ]
    for peer in PEERS:
        theirs = sheet.call(f"peers.with_{peer}.figures", regional)
        times = _times(theirs, ours)
        rows.append((peer, *_path(theirs), figure(times), sheet.at_least(times, TIMES_FASTER)))
    title = f"{common.found['years']} years, {common.found['regions']} regions"
    sheet.table((title, *PATH_COLUMNS, "Ratio to cgemig's slower", "Goal"), rows)


def commands(sheet: Sheet) -> None:
    """Whole commands"""

    def afresh(*arguments: str) -> Used:
        return command(*arguments, folder=Path(tempfile.mkdtemp(dir=sheet.folder)))

    def row(name: str, runs: list[Used], seconds: float, gigabytes: float = 0) -> tuple[str, ...]:
        used = middle(runs)
        goals = [sheet.at_most(used.wall, seconds, "s")]
        goals += [sheet.at_most(used.gigabytes, gigabytes, "GB")] if gigabytes else []
        return name, *spent(used), "; ".join(goals)

    afresh("scenario", "A1_invest")  # has Python compile the package
    again, agents = range(sheet.repeats), ("scenario", "A1_invest_agents", "--set", "runs=100")
    rows = [
        row("`--help`", [afresh("--help") for _ in again], 0.3),
        row("`scenario A1_invest`", [afresh("scenario", "A1_invest") for _ in again], 8, 1),
        row("The study's eight scenarios", [afresh("scenario", *PAPER_SCENARIOS)], 25),
        row(f"`{' '.join(agents)}`", [afresh(*agents)], 180),
    ]
    sheet.table(("Command", *PROCESS_COLUMNS, "Goal"), rows)


def growth(sheet: Sheet) -> None:
    """From 6 to 60 regions"""
    few, many = (sheet.call("paths.own", sheet.repeats, parts) for parts in (1, 10))
    measures = {
        "Build, CPU s": lambda used: used.found["build"]["cpu"],
        "Targets, CPU s": lambda used: used.found["targets"]["cpu"],
        "Path, CPU s": lambda used: used.found["path"]["cpu"],
        "Peak GB, above that of the imports": lambda used: (
            used.gigabytes - used.found["gigabytes_at_start"]
        ),
    }
    rows = []
    for name, of in measures.items():
        times = of(many) / of(few)
        shown = map(figure, (of(few), of(many), times))
        rows.append((name, *shown, sheet.at_most(times, MOST_GROWTH)))
    sizes = (f"{used.found['regions']} regions" for used in (few, many))
    sheet.table(("", *sizes, "Ratio", "Goal"), rows)
    worst = max(
        abs(divided / whole - 1)
        for name, path in few.found["totals"].items()
        for whole, divided in zip(path, many.found["totals"][name], strict=True)
    )
    print(
        f"Splitting the regions moves {len(few.found['totals'])} national totals, such as GDP and "
        f"migrants, by {gap(worst)} in the worst year ({sheet.at_most(worst, AGREEMENT)}).\n"
    )


def municipal(sheet: Sheet) -> None:
    """The 234 municipalities"""
    data = "municipal.xlsx"
    shares = ("--shares", "south_africa/municipalities", "--out", data)
    made = command("sam", "regionalise", "south_africa_2015", *shares, folder=sheet.folder)
    whole = command("scenario", "baseline", "--set", f"data={data}", folder=sheet.folder)
    used = sheet.call("paths.own", 1, 1, data)
    found = used.found
    sheet.table(
        (f"{found['regions']} regions, {found['unknowns']:,} unknowns", *PROCESS_COLUMNS, "Goal"),
        [
            ("`sam regionalise`", *spent(made), ""),
            (f"`scenario baseline --set data={data}`", *spent(whole), ""),
            ("A1_invest: reading", *stage(found["reading"]), "", ""),
            ("A1_invest: build", *stage(found["build"]), "", ""),
            ("A1_invest: targets, with the baseline's", *stage(found["targets"]), "", ""),
            (
                f"A1_invest: path of {found['years']} years",
                *(*stage(found["path"]), "", sheet.at_most(found["path"]["wall"], 60, "s")),
            ),
            ("A1_invest: all, with checks", *spent(used), sheet.at_most(used.gigabytes, 3, "GB")),
        ],
    )
    checks = (
        ("Largest residual", "max_residual", 1e-9),
        ("Walras' law, over base GDP", "walras", 1e-8),
        ("National people and workers, relative to the baseline's", "people_lost", 1e-10),
        (
            "Receipts less payments of the worst account in the last year, relative",
            "imbalance",
            1e-8,
        ),
    )
    sheet.table(
        ("Check", "Found", "Goal"),
        [(name, gap(found[key]), sheet.at_most(found[key], limit)) for name, key, limit in checks],
    )


def choices(sheet: Sheet) -> None:
    """The best policy"""
    rows: list[tuple[str, ...]] = []
    for label, by_year, seconds in (
        ("Six regions", False, 15),
        ("Six regions by 20 years", True, 60),
    ):
        folder = Path(tempfile.mkdtemp(dir=sheet.folder))
        sheet.call("choices.write_split", str(folder / "split.xlsx"), by_year)
        used = command("scenario", "split.xlsx", folder=folder)
        rows.append((label, *spent(used), sheet.at_most(used.wall, seconds, "s")))
    sheet.table(
        ("`scenario`, with three starts and a VAT that pays", *PROCESS_COLUMNS, "Goal"), rows
    )
    found = sheet.call("choices.checks", "choices/best_split").found
    checks = (
        ("The solution as plain shocks", "replay", 1e-8),
        (f"The best of {found['transfers']} transfers of 1% between regions", "best_transfer", 0),
        ("Returns against central differences, in the worst region", "returns", 1e-5),
    )
    rows = [(name, gap(found[key]), sheet.at_most(found[key], most)) for name, key, most in checks]
    rows.append(("Net benefit with ten years more", f"{found['ten_years_on']:+.0%}", ""))
    sheet.table(("Check on `choices/best_split`", "Relative change", "Goal"), rows)


def returns(sheet: Sheet) -> None:
    """Returns in the 234 municipalities"""
    shares = ("--shares", "south_africa/municipalities", "--out", "returns.xlsx")
    command("sam", "regionalise", "south_africa_2015", *shares, folder=sheet.folder)
    found = sheet.call("choices.returns", "returns.xlsx").found
    (years, regions), times = found["shape"], found["returns"]["cpu"] / found["path"]["cpu"]
    sheet.table(
        (f"{regions} regions, {years - 1} years", "CPU s", "Wall s", "Ratio", "Goal"),
        [
            ("The baseline's path", *stage(found["path"]), 1, ""),
            ("`--returns` adds", *stage(found["returns"]), figure(times), sheet.at_most(times, 2)),
        ],
    )


def agents(sheet: Sheet) -> None:
    """Agents inside the CGE"""
    found = sheet.call("agents.figures").found
    sheet.table(
        (
            *("Rule", "Agents, CPU s a path", "CGE, CPU s a path", "Times the CGE's"),
            *("Effect on GDP, %", "Its standard deviation", "Deviation over effect"),
            "People and workers lost, relative",
        ),
        [
            (
                *(rule, figure(own["agents_seconds"]), figure(own["cge_seconds"])),
                sheet.at_most(own["agents_seconds"] / own["cge_seconds"], 2),
                *(f"{own['gdp_effect']:+.3f}", f"{own['gdp_effect_sd']:.3f}"),
                sheet.at_most(own["gdp_effect_sd"] / abs(own["gdp_effect"]), 0.05),
                f"{gap(own['lost'])}, {sheet.at_most(own['lost'], 1e-10)}",
            )
            for rule, own in found.items()
        ],
    )
    large = {rule: sheet.call("agents.one_for_each_worker", rule) for rule in found}
    sheet.table(
        (
            *("Rule", "Net flows over the data's, by five years", "Largest gap"),
            *("20 million agents, CPU s a path", "Peak GB"),
        ),
        [
            (
                *(rule, ", ".join(f"{each:.3f}" for each in own["base_flows"])),
                sheet.at_most(max(abs(each - 1) for each in own["base_flows"]), 0.05),
                f"{figure(large[rule].found)}, {sheet.at_most(large[rule].found, 30, 's')}",
                f"{figure(large[rule].gigabytes)}, {sheet.at_most(large[rule].gigabytes, 2, 'GB')}",
            )
            for rule, own in found.items()
        ],
    )
    weak, strong = sheet.call("agents.lasting").found
    sheet.table(
        ("Left of relocation_subsidy's effect at ising.j = 0", "At 0.4", "Difference"),
        [(f"{weak:.2f}", f"{strong:.2f}", sheet.at_least(strong - weak, 0.2))],
    )


def lattices(sheet: Sheet) -> None:
    """The lattice models"""
    sheet.table(
        (
            *("Model", "Million agent-steps a second", "In Mesa", "Ratio"),
            *("Urban share, here and in Mesa", "50 million agents, CPU s", "Peak GB", "Goals"),
        ),
        [
            (
                *(model, figure(own["agent_steps_a_second"] / 1e6)),
                *(figure(own["mesa_agent_steps_a_second"] / 1e6), figure(own["times_mesa"])),
                f"{own['urban_share']:.3f}, {own['mesa_urban_share']:.3f}",
                *(figure(own["large_seconds"]), figure(own["large_gigabytes"])),
                sheet.goal("all", own["met"]),
            )
            for model, own in sheet.call("lattices.figures").found.items()
        ],
    )


def roles(sheet: Sheet) -> None:
    """The roles of 5,000 accounts"""
    rows = []
    for names, is_named in (("Codes such as a1 and c1", True), ("Bare numbers", False)):
        used = sheet.call("roles.time_large", 5_000, is_named)
        found = used.found
        goal = sheet.at_most(found["seconds"]["cpu"], 20, "s")
        figures = *stage(found["seconds"]), figure(used.gigabytes)
        rows.append((names, f"{found['cells']:,}", found["wrong"], *figures, goal))
    sheet.table(("Names", "Filled cells", "Wrong roles", *PROCESS_COLUMNS, "Goal"), rows)


def guesses(sheet: Sheet) -> None:
    """The roles of 2,000 made-up SAMs"""
    found = sheet.call("roles.rates", 2_000).found
    plain, every = found["plain"], found.values()
    goals = {
        "all roles right": sheet.goal("all, if plain", plain["all roles right"] == plain["SAMs"]),
        "of them, with no doubt": sheet.goal(
            "none", not any(counts["of them, with no doubt"] for counts in every)
        ),
    }
    sheet.table(
        ("Names", *found, "Goal"),
        [(key, *(f"{counts[key]:,}" for counts in every), goals.get(key, "")) for key in plain],
    )


PARTS: dict[str, Part] = {
    part.__name__: part
    for part in (
        commands,
        release,
        watch,
        release_municipal,
        pyomo,
        peers,
        growth,
        municipal,
        markets,
        provinces,
        choices,
        returns,
        agents,
        lattices,
        roles,
        guesses,
    )
}
