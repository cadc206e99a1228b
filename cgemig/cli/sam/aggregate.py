"""`sam aggregate`: a SAM with fewer accounts, from a mapping."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cgemig.cli.sam.options import SamFile, located, reads_a_sam
from cgemig.cli.sam.output import OutFile, Template, one_of, output_path, save


@reads_a_sam
def aggregate(
    file: SamFile,
    mapping: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A workbook or CSV with the columns account and to."),
    ] = None,
    template: Template = False,
    out: OutFile = None,
    **reading: Any,
) -> None:
    """Merge accounts, sectors or regions, and write a data workbook.

    \b
    Example: cgemig sam aggregate my_sam.xlsx --template --out mapping.xlsx
             cgemig sam aggregate my_sam.xlsx --mapping mapping.xlsx --out small.xlsx
    """
    from cgemig.workbooks.data import read_economy, repaired
    from cgemig.workbooks.mapping import aggregate_by, write_mapping_template

    one_of("--mapping", mapping, template)
    target = output_path(out, f"{file.stem}_{'aggregated' if mapping else 'mapping'}.xlsx")
    economy, published = read_economy(located(file), **reading)
    if mapping is None:
        write_mapping_template(economy, target)
        print(f'Written to {target}. Fill in the column "to", then give it with --mapping.')
        return
    merged = aggregate_by(repaired(economy, published), located(mapping), economy.sam.names)
    save(merged, target, guesses=economy.notices)
    print(f"{len(economy.sam.accounts):,} accounts became {len(merged.sam.accounts):,}.")
