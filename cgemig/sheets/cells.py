"""Writing one cell with XlsxWriter, so that Excel shows what was given."""

import math
from typing import Any

LONGEST_TEXT = 32_767  # characters in a cell of Excel, which counts an emoji as two


def write_cell(sheet: Any, row: int, column: int, cell: float | str, style: Any = None) -> None:
    """Text is never taken for a formula or a link. A figure that is not finite is left out."""
    if isinstance(cell, str):
        _write_text(sheet, row, column, cell, style)
    elif isinstance(cell, bool):
        sheet.write_boolean(row, column, cell, style)
    elif math.isfinite(cell):
        sheet.write_number(row, column, cell, style)
    else:
        sheet.write_blank(row, column, None, style)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > LONGEST_TEXT // 2:
        text = text.encode("utf-16-le", "replace")[: 2 * LONGEST_TEXT].decode("utf-16-le", "ignore")
    if text.startswith("<r>") and text.endswith("</r>"):  # whole, it would be saved as XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
