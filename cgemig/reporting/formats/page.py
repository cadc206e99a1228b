"""report.html: one file, with Plotly inside, that needs no network."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from cgemig.core.version import __version__
from cgemig.reporting.document import Report
from cgemig.reporting.formats.figures import figure
from cgemig.reporting.formats.run_view import run_view
from cgemig.reporting.text import file_name, number, printable, workbook_name

TEMPLATES = Path(__file__).with_name("templates")
MOST_ROWS = 400  # the rest of a longer table is in the workbook and in tables/
PLOTLY_GOES_HERE = "<script id=plotly>"


def write_page(report: Report, path: Path) -> None:
    text = _template().render(
        report=report,
        figures=[figure(chart) for chart in report.charts],
        run_view=report.playback and run_view(report.playback),
        version=__version__,
        workbook=workbook_name(file_name(report.name)),
        most_rows=MOST_ROWS,
    )
    before, tag, after = printable(text).encode().partition(PLOTLY_GOES_HERE.encode())
    with path.open("wb") as file:
        file.writelines((before, tag, _plotly(), after))


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = number
    return environment.get_template("report.html")


def _plotly() -> bytes:
    """The script ships in the plotly package, and is found without importing that."""
    package = find_spec("plotly")
    assert package and package.origin
    return (Path(package.origin).parent / "package_data" / "plotly.min.js").read_bytes()
