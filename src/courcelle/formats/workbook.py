"""Excel workbooks. openpyxl reads a sheet, which then takes the way of any other table."""

from __future__ import annotations

import csv
import io
import warnings
from itertools import islice
from typing import Any

from .._native.formats import reserve_memory
from ..errors import CourcelleError, InputError
from .source import MAX_RATIO, RATIO_FREE_BYTES, Source
from .tables.headers import named_ends, names_vertex
from .values import watched

_LOOKED_AT = 20  # Rows in which a sheet's header is looked for.


def sheet_as_csv(name: str, data: bytes, sheet: str | None, *, of_vertices: bool = False) -> Source:
    """A sheet as comma-separated text, whose lines have the numbers of its rows."""
    _check_archive(name, data)

    import openpyxl

    text = io.StringIO()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # About styles and extensions, which play no part.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for each in book.worksheets:
                each.reset_dimensions()  # Some programs declare a size that is too small.
            chosen, others = _choose(name, book.worksheets, sheet, of_vertices)
            csv.writer(text, lineterminator="\n").writerows(map(_cells, watched(chosen.values)))
    except (CourcelleError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(f"{name}: the workbook is damaged ({type(error).__name__}: {error})") from None
    source = Source(f"{name}, sheet {chosen.title!r}", text.getvalue().encode(errors="replace"))
    if others:
        source.warn(
            f"left out the sheet{'s' * (len(others) > 1)} {', '.join(map(repr, others))}; --sheet picks another"
        )
    return source


def _check_archive(name: str, data: bytes) -> None:
    import zipfile

    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError):
        raise InputError(
            f"{name}: this is a zip archive or a workbook, but it is damaged or cut short"
        ) from None
    files = {member.filename for member in members}
    if "xl/workbook.xml" not in files:
        if "content.xml" in files or "xl/workbook.bin" in files:
            what = "an OpenDocument or binary spreadsheet, which is not read; save it as .xlsx or CSV"
        elif any(file.endswith(".npy") for file in files):
            what = "a NumPy archive, which is not read; load it in Python, and pass the array"
        else:
            what = "a zip archive; unpack it. Of a Gephi project or a Cytoscape session, export GraphML"
        raise InputError(f"{name}: this is {what}")
    size = sum(member.file_size for member in members)
    if size > max(RATIO_FREE_BYTES, MAX_RATIO * len(data)):
        raise InputError(f"{name}: the file expands more than {MAX_RATIO}-fold, like a decompression bomb")
    reserve_memory(size)


def _choose(name: str, sheets: list[Any], wanted: str | None, of_vertices: bool) -> tuple[Any, list[str]]:
    """The sheet to read, and the others that hold something if the choice was ours."""
    titles = ", ".join(repr(sheet.title) for sheet in sheets)
    if wanted is not None:
        named = [sheet for sheet in sheets if sheet.title.strip().casefold() == wanted.strip().casefold()]
        numbered = [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
        if not named + numbered:
            raise InputError(f"{name}: there is no sheet {wanted!r}; the sheets are {titles}")
        return (named + numbered)[0], []
    tops = {sheet: [*islice(filter(any, map(_cells, watched(sheet.values))), _LOOKED_AT)] for sheet in sheets}
    filled = [sheet for sheet in sheets if tops[sheet]]
    if not filled:
        raise InputError(f"{name}: the workbook is empty")
    fitting = [sheet for sheet in filled if any(map(named_ends, tops[sheet])) != of_vertices]
    if of_vertices and len(fitting) > 1:
        fitting = [sheet for sheet in fitting if names_vertex(sheet.title)]
    if len(filled) > 1 and len(fitting) != 1:
        advice = "call the one with the vertices 'vertices'" if of_vertices else "pick one with --sheet NAME"
        raise InputError(f"{name}: the workbook has the sheets {titles}; {advice}")
    chosen = filled[0] if len(filled) == 1 else fitting[0]
    others = [sheet.title for sheet in filled if sheet is not chosen and not names_vertex(sheet.title)]
    return chosen, [] if of_vertices else others


def _cells(row: tuple[Any, ...]) -> list[str]:
    return ["" if value is None else " ".join(str(value).splitlines()) for value in row]
