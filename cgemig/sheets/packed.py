"""XML inside a zip archive, as xlsx and ods files have it, read as a stream."""

from collections.abc import Callable, Iterable, Iterator
from xml.parsers import expat
from zipfile import ZipFile

from cgemig.sheets.book import Unreadable
from cgemig.sheets.limits import check_size

Attributes = dict[str, str]
_CHUNK = 1 << 22
_MOST_ELEMENTS = 1_000_000  # in a part that only describes the workbook


def chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            yield chunk


def count_marks(archive: ZipFile, part: str, *marks: bytes) -> int:
    """About how often some bytes occur: a look at a part's size, far quicker than parsing it."""
    return sum(chunk.count(mark) for chunk in chunks(archive, part) for mark in marks)


def parse(
    xml: Iterable[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Calls the handlers with tags as they are written, prefix and all."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    for chunk in xml:
        parser.Parse(chunk, False)
    parser.Parse(b"", True)


def elements(archive: ZipFile, part: str) -> list[tuple[str, Attributes]]:
    """Every element of a small part, in order, without prefixes."""
    found: list[tuple[str, Attributes]] = []

    def start(tag: str, attributes: Attributes) -> None:
        found.append((local(tag), {local(name): value for name, value in attributes.items()}))
        check_size(len(found), _MOST_ELEMENTS, "styles and names")

    parse(chunks(archive, part), start)
    return found


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    """No spreadsheet writes one, and its entities could unpack without end."""
    raise Unreadable("the file's XML declares a document type. Save it again from a spreadsheet.")
