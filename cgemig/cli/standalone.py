"""`model` and `abm` have one command for each model, all with the same options."""

import json
import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from itertools import product
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from cgemig.cli.arguments import REPORTS, Cores, Json, Out, Set, Vary, parse_set, parse_vary
from cgemig.cli.progress import progress_bar
from cgemig.core.errors import InputError, Place, Problems

if TYPE_CHECKING:
    from cgemig.analysis.cases import Case
    from cgemig.core.exhibit import Exhibit
    from cgemig.core.labels import Change
    from cgemig.core.options import Options


@dataclass(frozen=True)
class Model:
    """`module` has `Parameters` and `run(parameters)`. One with a `seed` also takes `runs`.

    `loaders` says which of --sam, --scenario and --data the model takes, each with the
    "module:function" that reads the option's text. Then the call is `run(parameters, loaded)`.
    """

    name: str
    module: str
    summary: str
    example: str  # the options of an example
    loaders: Mapping[str, str] = field(default_factory=dict)


def verb_for(verb: str, summary: str, models: Sequence[Model]) -> typer.Typer:
    app = typer.Typer(
        name=verb,
        help=f"{summary}\n\n{_example(verb, models[0])}",
        no_args_is_help=True,
        rich_markup_mode=None,
    )
    for model in models:
        _add_command(app, verb, model)
    return app


def _example(verb: str, model: Model) -> str:
    return f"\b\nExample: cgemig {verb} {model.name} {model.example}"


def _add_command(app: typer.Typer, verb: str, model: Model) -> None:
    class WithParameters(TyperCommand):
        def format_epilog(self, ctx: Any, formatter: Any) -> None:
            with formatter.section("Parameters, for --set and --vary"):
                formatter.write_dl(_parameter_help(_parameters_of(model)))

    def source(option: str, metavar: str, purpose: str) -> Any:
        return typer.Option(
            option, metavar=metavar, help=purpose, hidden=option not in model.loaders
        )

    sam_option = source("--sam", "FILE", "Take the economy from a data workbook or a bundled name.")
    scenario_option = source("--scenario", "NAME", "Run a scenario, and take its wage paths.")
    data_option = source("--data", "FILE", "Take the model's tables from a workbook.")

    @app.command(
        model.name,
        cls=WithParameters,
        help=f"{model.summary}\n\n{_example(verb, model)}",
        short_help=model.summary,
    )
    def command(
        sam: Annotated[str | None, sam_option] = None,
        scenario: Annotated[str | None, scenario_option] = None,
        data: Annotated[str | None, data_option] = None,
        values: Set = None,
        vary: Vary = None,
        as_json: Json = False,
        cores: Cores = None,
        out: Out = REPORTS,
    ) -> None:
        from cgemig.analysis.cases import run_cases
        from cgemig.reporting.publish import check_place
        from cgemig.study.results.shown import shown_overrides

        cases = _cases(model, values, vary)
        check_place(out, model.name)
        loaded = _load(model, {"--sam": sam, "--scenario": scenario, "--data": data})
        with progress_bar(f"Running {model.name}"):
            exhibits = run_cases(partial(_run_with, model.module, loaded), cases, cores)
        parameters = _parameters_of(model)
        changes = _changes(parameters, shown_overrides(parse_set(values, Problems())))
        described = [replace(e, meanings=parameters.meanings(), changes=changes) for e in exhibits]
        _show(cases, described, as_json, out)


def _parameters_of(model: Model) -> "type[Options]":
    """The user may set the model's own parameters, and `runs` if chance plays a part."""
    from pydantic import Field, create_model

    own: type[Options] = import_module(model.module).Parameters
    if "seed" not in own.model_fields:
        return own
    runs = Field(1, ge=1, le=100_000, description="runs to average; each has its own seed")
    return create_model("Parameters", __base__=own, runs=(int, runs))


def _parameter_help(parameters: "type[Options]") -> list[tuple[str, str]]:
    from cgemig.core.options import choices, valid_range

    rows = []
    for name, declared in parameters.declared().items():
        default = (
            f"{declared.default:g}" if isinstance(declared.default, float) else declared.default
        )
        allowed = " or ".join(choices(declared)) or valid_range(declared)
        rows.append(
            (
                name if default in (None, "") else f"{name}={default}",
                f"{declared.description} ({allowed})" if allowed else declared.description or "",
            )
        )
    return rows


def _cases(model: Model, values: Sequence[str] | None, vary: Sequence[str] | None) -> "list[Case]":
    """Every point of the grid is checked before any is run."""
    from cgemig.analysis.cases import Case

    problems = Problems()
    fixed, varied = parse_set(values, problems), parse_vary(vary, problems)
    if len(varied) > 2:
        problems.add(Place("--vary"), f"vary one or two parameters, not {len(varied)}.")
        problems.raise_if_any()
    for key in varied.keys() & fixed.keys():
        problems.add(varied[key][1], f"{key} is both set and varied. Drop one of the two.")
    settable, own = _parameters_of(model), import_module(model.module).Parameters
    axes = [[(value, place) for value in listed] for listed, place in varied.values()]
    cases = []
    for point in product(*axes):
        given = fixed | dict(zip(varied, point, strict=True))
        checked = settable.from_given(given, problems, "parameter")
        typed = checked.model_dump(by_alias=True, exclude_unset=True)
        apart = _changes(settable, {key: typed.get(key) for key in varied})
        runs = typed.pop("runs", 1)
        cases.append(Case(apart, own.model_validate(typed), runs))
        if not problems.found and [case.varied for case in cases].count(apart) > 1:
            problems.add(Place("--vary"), f"{cases[-1].label} is listed twice. Give it once.")
    problems.raise_if_any()
    return cases


def _changes(parameters: "type[Options]", values: Mapping[str, object]) -> "tuple[Change, ...]":
    """A choice such as move_first is read with spaces. A key that is unknown is refused later."""
    from cgemig.core.labels import Change
    from cgemig.core.options import choices

    meanings = parameters.meanings()
    words = {word for field in parameters.declared().values() for word in choices(field)}
    return tuple(
        Change(key, v, meanings.get(key, key), str(v).replace("_", " ") if v in words else "")
        for key, v in values.items()
    )


def _run_with(module: str, loaded: Sequence[object], parameters: "Options") -> "Exhibit":
    exhibit: Exhibit = import_module(module).run(parameters, *loaded)
    return exhibit


def _load(model: Model, sources: Mapping[str, str | None]) -> list[object]:
    given = {option: text for option, text in sources.items() if text is not None}
    for option in given.keys() - model.loaders.keys():
        remedy = f"Use {' or '.join(model.loaders)}." if model.loaders else "Leave it out."
        raise InputError.at(Place(option), f"{model.name} does not take this option. {remedy}")
    if len(given) > 1:
        raise InputError.at(Place(" and ".join(given)), "give only one of these.")
    return [resolve_name(model.loaders[option])(text) for option, text in given.items()]


def _show(cases: "list[Case]", exhibits: "list[Exhibit]", as_json: bool, out: Path) -> None:
    from cgemig.analysis.cases import compare
    from cgemig.reporting.exhibits import write_exhibit
    from cgemig.reporting.folder import what_to_open
    from cgemig.reporting.formats.terminal import print_exhibit

    vary = bool(cases[0].varied)
    exhibit = compare(cases, exhibits) if vary else exhibits[0]
    folder = write_exhibit(exhibit, out)
    if as_json:
        records = [
            {**{change.key: change.value for change in case.varied}, **_finite(each.figures)}
            for case, each in zip(cases, exhibits, strict=True)
        ]
        print(json.dumps(records if vary else records[0], indent=2))
        for note in exhibit.notes:
            print(note, file=sys.stderr)
    else:
        print_exhibit(exhibit)
        print(f"Written to {folder}\n{what_to_open(folder)}")


def _finite(figures: Mapping[str, float]) -> dict[str, float | None]:
    """JSON has no infinity and no NaN."""
    return {name: float(x) if math.isfinite(x) else None for name, x in figures.items()}
