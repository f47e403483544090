"""What calamine does not report: errors, unsaved formulas, merges, the epoch and midnights.

Like `workbook_child`, this imports nothing of the package. Rows and columns count from 0.
"""

from __future__ import annotations

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

UNSAVED, _ERROR = "#UNSAVED!", "#ERROR!"
#: Around the 29 February 1900 that spreadsheets count, two days are given the same date.
_LEAP_DAYS = (59, 61)
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")
_MOST_REPEATED_FAULTS = 10_000
#: The built-in number format of a date with its time, and the parts of any that are mere text.
_DATE_AND_TIME = 22
_LITERAL = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].')

#: What shows that a cell of an xlsx sheet needs a mark: an error, a formula without a calculated
#: value, a style with a number within `_LEAP_DAYS`, or a timed style with a whole number. Each
#: begins with plain text and never steps back, as it runs over the whole sheet.
_FORMULA_XML = rb"(?:<f(?:[^>]*/>|[^>]*>[^<]*</f>))"
_ERROR_CELL = rb't="e"'
_UNCALCULATED, _CALCULATED = (_FORMULA_XML + rb"(?%b<v>(?!\s*0?\s*<))" % s for s in (b"!", b"="))
_UP_TO_VALUE = rb'"[^</]*+(?:<v>|' + _FORMULA_XML + rb"<v>)"
_LEAP_DAY = rb' s="[1-9]\d*+' + _UP_TO_VALUE + rb"(?:59|60)[.<]"
_WHOLE_WITH_STYLE = rb' s="(?:%b)' + _UP_TO_VALUE + rb"\d++(?:\.0*+)?+<"
_CELL = re.compile(rb'<c r="[^>]*(?:(?<=/)>|>.*?</c>)', re.DOTALL)

#: The types of xls record, and the codes of their errors.
_FORMULA, _DATE_MODE, _SHEET, _MULTIPLE_RK, _MERGES = 0x06, 0x22, 0x85, 0xBD, 0xE5
_LABEL, _NUMBER, _BOOL_OR_ERROR, _RK, _BEGIN = 0xFD, 0x203, 0x205, 0x27E, 0x809
_FORMAT, _STYLE = 0x41E, 0xE0
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
_XLS_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}

#: The types of xlsb record. Its errors have the same codes.
_B_ROW, _B_RK, _B_FORMAT, _B_STYLE, _B_BOOK, _B_SHEET, _B_MERGE = 0, 2, 44, 47, 153, 156, 176
_B_ERRORS, _B_NUMBERS, _B_CELLS, _B_CELL_STYLES = (3, 11), (5, 9), range(2, 12), 617

Place = tuple[int, int]
Attributes = dict[str, str]


@dataclass
class SheetMarks:
    faults: dict[Place, str] = field(default_factory=dict)
    #: The first row and column, and the last.
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    #: The numbers within `_LEAP_DAYS`.
    leap_days: dict[Place, float] = field(default_factory=dict)
    #: The whole numbers whose format shows a time of day. Calamine gives them as bare dates.
    midnights: set[Place] = field(default_factory=set)
    #: The formulas whose value is what programs write when they do not calculate.
    placeholders: list[Place] = field(default_factory=list)
    n_formulas: int = 0
    first: Place = (2**31, 2**31)
    last: Place = (-1, -1)

    def fill(self, row: int, column: int, number: float = 0, is_timed: bool = False) -> None:
        self.first = (min(self.first[0], row), min(self.first[1], column))
        self.last = (max(self.last[0], row), max(self.last[1], column))
        if _LEAP_DAYS[0] <= number < _LEAP_DAYS[1]:
            self.leap_days[row, column] = number
        if is_timed and not number % 1:
            self.midnights.add((row, column))

    @property
    def n_cells(self) -> int:
        return max(self.last[0] - self.first[0] + 1, 0) * (self.last[1] - self.first[1] + 1)


@dataclass
class Marks:
    sheets: dict[str, SheetMarks] = field(default_factory=dict)
    from_1904: bool = False
    #: Whether the format is one whose sheets cannot be read singly.
    is_read_whole: bool = True

    def doubt_placeholders(self) -> None:
        """If no formula has any other value, nothing was ever calculated."""
        if all(len(sheet.placeholders) == sheet.n_formulas for sheet in self.sheets.values()):
            for sheet in self.sheets.values():
                sheet.faults |= dict.fromkeys(sheet.placeholders, UNSAVED)


def marks_of(data: bytes, *, measure: bool = True) -> Marks:
    """Unless it has to `measure` the sheets, it visits only the cells that need a mark."""
    if not data.startswith(b"PK"):
        return _xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return _Ods(archive).marks
        if "xl/workbook.bin" in archive.namelist():
            return _xlsb(archive, measure)
        return _xlsx(archive, measure) if "xl/workbook.xml" in archive.namelist() else Marks()


def _parse(
    file: IO[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] = lambda _: None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream a part, giving tags without their prefixes."""
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    with file:
        parser.ParseFile(file)


def _elements(archive: zipfile.ZipFile, part: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    _parse(archive.open(part), lambda tag, attributes: found.append((tag, attributes)))
    return found


def _timed_styles(formats: list[int], codes: dict[int, str]) -> set[int]:
    """From each style's number format, and the codes of those that are not built in."""
    timed = {key for key, code in codes.items() if "h" in _LITERAL.sub("", code).lower()}
    return {style for style, key in enumerate(formats) if key in timed or key == _DATE_AND_TIME}


def _xlsx_timed_styles(archive: zipfile.ZipFile) -> set[int]:
    part, formats, codes, within = "xl/styles.xml", [], {}, ""
    for tag, attributes in _elements(archive, part) if part in archive.namelist() else ():
        within = tag if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs") else within
        if (within, tag) == ("numFmts", "numFmt"):
            codes[int(attributes.get("numFmtId", 0))] = attributes.get("formatCode", "")
        elif (within, tag) == ("cellXfs", "xf"):
            formats.append(int(attributes.get("numFmtId", 0)))
    return _timed_styles(formats, codes)


def _linked_parts(archive: zipfile.ZipFile, part: str) -> dict[str | None, str]:
    links = _elements(archive, part)
    return {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for _, link in links}


def _xlsx(archive: zipfile.ZipFile, measure: bool) -> Marks:
    marks, asks_to_calculate = Marks(is_read_whole=False), False
    timed = set(map(str, _xlsx_timed_styles(archive)))
    parts = _linked_parts(archive, "xl/_rels/workbook.xml.rels")
    for tag, attributes in _elements(archive, "xl/workbook.xml"):
        marks.from_1904 |= attributes.get("date1904") in ("1", "true")
        asks_to_calculate |= attributes.get("fullCalcOnLoad") in ("1", "true")
        link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
        if tag == "sheet" and parts.get(link) in archive.namelist():
            xml = None if measure else _marked_cells(archive.read(parts[link]), timed)
            file = archive.open(parts[link]) if xml is None else io.BytesIO(xml)
            marks.sheets[attributes["name"]] = _XlsxSheet(file, timed).marks
    if asks_to_calculate:
        marks.doubt_placeholders()
    return marks


def _marked_cells(xml: bytes, timed_styles: set[str]) -> bytes | None:
    """A sheet of just its merges and the cells that need a mark, or None if it is unusual XML."""
    begin, end = xml.find(b"<sheetData>"), xml.rfind(b"</sheetData>")
    if begin < 0 or b"='" in xml[: xml.find(b"</c>")] or _has(xml, b"<!", 0, len(xml)):
        return None
    signs = [_ERROR_CELL, _LEAP_DAY]
    signs += [_WHOLE_WITH_STYLE % "|".join(timed_styles).encode()] if timed_styles else []
    places = [found.start() for sign in signs for found in re.finditer(sign, xml)]
    if _has(xml, b"<f", begin, end):
        places += [found.start() for found in re.finditer(_UNCALCULATED, xml)]
        # One calculated formula shows that the others' zeros are no placeholders.
        places += [found.start()] if (found := re.search(_CALCULATED, xml)) else []
    starts = sorted({xml.rfind(b"<c", 0, at) for at in places if begin < at < end})
    cells = [cell for at in starts if (cell := _CELL.match(xml, at))]
    if len(cells) < len(starts):
        return None
    merges = re.findall(rb"<mergeCell [^>]*", xml[end:])
    parts = [*(cell[0] for cell in cells), *(tag.rstrip(b"/") + b"/>" for tag in merges)]
    return b"<sheet>%b</sheet>" % b"".join(parts)


def _has(xml: bytes, tag: bytes, begin: int, end: int) -> bool:
    """A search for one rare byte is ten times as fast as one for a tag, as "<" is everywhere."""
    return xml.find(tag[-1], begin, end) >= 0 and xml.find(tag, begin, end) >= 0


def _place(reference: str) -> Place:
    found = _REFERENCE.fullmatch(reference.upper().replace("$", ""))
    if not found:
        raise ValueError(f"{reference} is no cell's address")
    column = sum((ord(letter) - ord("@")) * 26**k for k, letter in enumerate(found[1][::-1]))
    return int(found[2]) - 1, column - 1


class _XlsxSheet:
    def __init__(self, file: IO[bytes], timed_styles: set[str]) -> None:
        self.marks = SheetMarks()
        self._timed_styles, self._is_timed = timed_styles, False
        self._row = self._column = -1
        self._tag = self._type = self._value = ""
        self._inner: set[str] = set()
        _parse(file, self._start, self._end, self._text)

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._tag = tag
        self._inner.add(tag)
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "c":
            self._column += 1
            if "r" in attributes:
                self._row, self._column = _place(attributes["r"])
            self._type, self._value, self._inner = attributes.get("t", "n"), "", set()
            self._is_timed = attributes.get("s") in self._timed_styles
        elif tag == "mergeCell":
            first, _, last = attributes.get("ref", "").partition(":")
            self.marks.merges.append((*_place(first), *_place(last or first)))

    def _text(self, text: str) -> None:
        if self._tag == "v":
            self._value += text

    def _end(self, tag: str) -> None:
        self._tag = ""
        if tag != "c" or not self._inner:
            return
        marks, place, value = self.marks, (self._row, self._column), self._value.strip()
        is_number = self._type == "n" and value.replace(".", "", 1).isdecimal()
        marks.fill(*place, float(value) if is_number else 0, self._is_timed)
        if self._type == "e":
            marks.faults[place] = value if re.fullmatch(r"#\w[\w/]*[!?]|#N/A", value) else _ERROR
        if "f" in self._inner:
            marks.n_formulas += 1
            is_text = "is" in self._inner or (self._type == "str" and "v" in self._inner)
            if not value and not is_text:
                marks.faults[place] = UNSAVED
            if value in ("", "0"):
                marks.placeholders.append(place)


class _Ods:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.marks, self._sheet = Marks(), SheetMarks()
        self._row = self._column = self._n_rows = self._n_columns = 0
        self._cell: Attributes = {}
        self._shown, self._has_paragraph = "", False
        _parse(archive.open("content.xml"), self._start, self._end, self._text)

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._has_paragraph |= tag == "p"
        if tag == "table":
            self._sheet = self.marks.sheets[attributes.get("table:name", "")] = SheetMarks()
            self._row = 0
        elif tag == "table-row":
            self._column, self._n_rows = 0, int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table-cell", "covered-table-cell"):
            self._cell, self._shown, self._has_paragraph = attributes, "", False
            self._n_columns = int(attributes.get("table:number-columns-repeated", 1))

    def _text(self, text: str) -> None:
        self._shown += text

    def _end(self, tag: str) -> None:
        if tag == "table-row":
            self._row += self._n_rows
        elif tag in ("table-cell", "covered-table-cell"):
            self._mark_cell()
            self._column += self._n_columns

    def _mark_cell(self) -> None:
        sheet, row, column = self._sheet, self._row, self._column
        height, width = (
            int(self._cell.get(f"table:number-{what}-spanned", 1)) for what in ("rows", "columns")
        )
        if height * width > 1:
            sheet.merges.append((row, column, row + height - 1, column + width - 1))
        fault = self._fault()
        if fault or "office:value-type" in self._cell:
            sheet.fill(row, column)
            sheet.fill(row + self._n_rows - 1, column + self._n_columns - 1)
        for k in range(min(self._n_rows * self._n_columns, _MOST_REPEATED_FAULTS) if fault else 0):
            sheet.faults[row + k // self._n_columns, column + k % self._n_columns] = fault

    def _fault(self) -> str:
        cell, shown = self._cell, self._shown.strip()
        is_formula, kind = "table:formula" in cell, cell.get("office:value-type")
        looks_faulty = bool(re.fullmatch(r"#\w[\w/]*[!?]|#N/A|Err:\d+", shown))
        if "error" in (cell.get("calcext:value-type"), kind) or (is_formula and looks_faulty):
            return shown if looks_faulty else _ERROR
        has_value = kind == "string" or any(key.endswith("value") for key in cell)
        # LibreOffice saves a formula that gives "" without a type, but with an empty paragraph.
        return (
            UNSAVED if is_formula and not has_value and (shown or not self._has_paragraph) else ""
        )


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    at = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        yield at, kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _xls(data: bytes) -> Marks:
    import olefile  # type: ignore[import-untyped]

    with olefile.OleFileIO(io.BytesIO(data)) as file:
        name = next((name for name in ("Workbook", "Book") if file.exists(name)), None)
        stream = file.openstream(name).read() if name else b""
    marks, sheet, starts = Marks(), SheetMarks(), {}
    timed = _xls_timed_styles(stream)
    for at, kind, record in _records(stream):
        if kind == _DATE_MODE:
            marks.from_1904 = record[:1] == b"\1"
        elif kind == _SHEET:
            starts[struct.unpack_from("<I", record)[0]] = _sheet_name(record)
        elif kind == _BEGIN and at in starts:
            sheet = marks.sheets[starts[at]] = SheetMarks()
        elif kind == _MERGES:
            for top, bottom, left, right in struct.iter_unpack("<4H", record[2:]):
                sheet.merges.append((top, left, bottom, right))
        elif kind in (_FORMULA, _MULTIPLE_RK, _LABEL, _NUMBER, _BOOL_OR_ERROR, _RK):
            _mark_xls_cell(sheet, kind, record, timed)
    marks.doubt_placeholders()
    return marks


def _xls_timed_styles(stream: bytes) -> set[int]:
    formats, codes = [], {}
    for _, kind, record in _records(stream):
        if kind == _SHEET:  # The styles come before the list of sheets.
            break
        if kind == _STYLE:
            formats.append(struct.unpack_from("<H", record, 2)[0])
        elif kind == _FORMAT:
            is_old = len(record) == 3 + record[2]  # Excel 95 has no byte for the encoding.
            encoding = "utf-16-le" if not is_old and record[4] & 1 else "latin-1"
            code = record[3 if is_old else 5 :].decode(encoding, "replace")
            codes[struct.unpack_from("<H", record)[0]] = code
    return _timed_styles(formats, codes)


def _sheet_name(record: bytes) -> str:
    length = record[6]
    if len(record) == 7 + length:  # Excel 95 has no byte for the encoding.
        return record[7:].decode("cp1252", "replace")
    return record[8:].decode("utf-16-le" if record[7] & 1 else "latin-1", "replace")[:length]


def _mark_xls_cell(sheet: SheetMarks, kind: int, record: bytes, timed: set[int]) -> None:
    row, column, style = struct.unpack_from("<HHH", record)
    value = record[6:14]
    sheet.fill(row, column)
    sheet.n_formulas += kind == _FORMULA
    if kind in (_RK, _MULTIPLE_RK):
        for k, at in enumerate(range(6, len(record) - 3, 6)):
            style, bits = struct.unpack_from("<Hi", record, at - 2)
            sheet.fill(row, column + k, _rk_number(bits), style in timed)
    elif kind == _BOOL_OR_ERROR and value[1]:
        sheet.faults[row, column] = _XLS_ERRORS.get(value[0], _ERROR)
    elif kind == _FORMULA and value.endswith(b"\xff\xff"):
        if value[0] == _ERROR_RESULT:
            sheet.faults[row, column] = _XLS_ERRORS.get(value[2], _ERROR)
        elif value[0] == _EMPTY_RESULT:
            sheet.placeholders.append((row, column))
    elif kind in (_FORMULA, _NUMBER):
        sheet.fill(row, column, struct.unpack("<d", value)[0], style in timed)


def _rk_number(bits: int) -> float:
    """Bit 1 says that the rest is an integer, not a double's upper half; bit 0, hundredths."""
    number = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return float(number / 100 if bits & 1 else number)


def _xlsb_records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """A record begins with its type and its length, each in as many bytes of 7 bits as it needs."""
    at = 0

    def number() -> int:
        nonlocal at
        value = shift = 0
        while (byte := stream[at]) > 0x7F:
            value, shift, at = value | (byte & 0x7F) << shift, shift + 7, at + 1
        at += 1
        return value | byte << shift

    while at < len(stream):
        kind, length = number(), number()
        at += length
        yield kind, stream[at - length : at]


def _xlsb_text(record: bytes, at: int) -> tuple[str, int]:
    """With the place after it."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", record, at)[0], 0)
    return record[at + 4 : end].decode("utf-16-le", "replace"), end


def _xlsb(archive: zipfile.ZipFile, measure: bool) -> Marks:
    marks, timed = Marks(is_read_whole=False), _xlsb_timed_styles(archive)
    parts = _linked_parts(archive, "xl/_rels/workbook.bin.rels")
    for kind, record in _xlsb_records(archive.read("xl/workbook.bin")):
        if kind == _B_BOOK:
            marks.from_1904 = bool(record[0] & 1)
        elif kind == _B_SHEET:
            link, at = _xlsb_text(record, 8)
            if parts.get(link) in archive.namelist():
                sheet = _xlsb_sheet(archive.read(parts[link]), timed, measure)
                marks.sheets[_xlsb_text(record, at)[0]] = sheet
    return marks


def _xlsb_timed_styles(archive: zipfile.ZipFile) -> set[int]:
    part, formats, codes, is_of_cells = "xl/styles.bin", [], {}, False
    for kind, record in _xlsb_records(archive.read(part) if part in archive.namelist() else b""):
        is_of_cells |= kind == _B_CELL_STYLES
        if kind == _B_FORMAT:
            codes[struct.unpack_from("<H", record)[0]] = _xlsb_text(record, 2)[0]
        elif kind == _B_STYLE and is_of_cells:
            formats.append(struct.unpack_from("<H", record, 2)[0])
    return _timed_styles(formats, codes)


def _xlsb_sheet(stream: bytes, timed: set[int], measure: bool) -> SheetMarks:
    sheet, row = SheetMarks(), 0
    for kind, record in _xlsb_records(stream):
        if kind in _B_CELLS:
            column, style = struct.unpack_from("<IH", record)
            if kind in _B_ERRORS:
                sheet.fill(row, column)
                sheet.faults[row, column] = _XLS_ERRORS.get(record[8], _ERROR)
            elif measure or style:
                sheet.fill(row, column, _xlsb_number(kind, record), style in timed)
        elif kind == _B_ROW:
            (row,) = struct.unpack_from("<I", record)
        elif kind == _B_MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", record)
            sheet.merges.append((top, left, bottom, right))
    return sheet


def _xlsb_number(kind: int, record: bytes) -> float:
    if kind == _B_RK:
        return _rk_number(struct.unpack_from("<i", record, 8)[0])
    return struct.unpack_from("<d", record, 8)[0] if kind in _B_NUMBERS else 0
