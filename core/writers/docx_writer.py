"""A report as a Word document, with named styles, captions that Word numbers, and real tables."""

import io
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Pt
from docx.table import Table as WordTable
from docx.text.paragraph import Paragraph as WordParagraph

from core.progress import Progress
from core.report.blocks import Block, Cell, Chart, Document, Grid, Heading, PageBreak, Paragraph, Table
from core.report.theme import LIGHT
from core.writers import matrix_layout
from core.writers.docx_styles import (
    MATRIX_STYLES,
    STYLE_NAMES,
    TABLE_HEADING,
    add_field,
    add_run,
    blank_document,
    border,
    element,
    shading,
)
from core.writers.fonts import printable
from core.writers.pictures import figure_bytes
from core.writers.typesetting import (
    CELL_PADDING,
    LONGEST_UNDIVIDED_TABLE,
    STYLES,
    TEXT_WIDTH,
    WARNING_LABEL,
    fit_columns,
    indents,
    introductions,
    matrix_text_width,
    numbered,
    short_footer,
    table_rows,
)

_TALLEST_CHART_INCHES = 8.5
_OTHER_FONT_MARGIN = 1.05
_TWIPS = 20


def docx_bytes(document: Document, progress: Progress) -> bytes:
    writer = _Writer(document)
    for block, label in numbered(document.blocks, progress):
        writer.add(block, label)
    stream = io.BytesIO()
    writer.word.save(stream)
    return stream.getvalue()


class _Writer:
    def __init__(self, document: Document) -> None:
        self.word = blank_document(document)
        # python-docx searches all styles each time that one is named, which is slow for the cells of long tables.
        self._style_ids = {style.name: style.style_id for style in self.word.styles}
        self._starts_page, self._introductions = False, introductions(document.blocks)
        self._paragraph(document.title, "title")
        self._paragraph(document.subtitle, "subtitle")
        footer = self.word.sections[0].footer.paragraphs[0]
        footer.add_run(f"{short_footer(document.footer)}\tPage ")
        add_field(footer, "PAGE", "1")
        footer.add_run(" of ")
        add_field(footer, "NUMPAGES", "1")

    def add(self, block: Block, label: str) -> None:
        match block:
            case Heading(text, level):
                self._paragraph(text, "heading1" if level == 1 else "heading2")
            case Paragraph(text, "warning"):
                paragraph = self._paragraph("", "warning")
                add_run(paragraph, WARNING_LABEL, strong=True)
                paragraph.add_run(f" {printable(text)}")
            case Paragraph(text, style):
                self._paragraph(text, style).paragraph_format.keep_with_next = block in self._introductions or None
            case Table() | Grid():
                self._display(block, label)
            case Chart():
                self._chart(block, label)
            case PageBreak():
                self._starts_page = True

    def _paragraph(self, text: str, role: str) -> WordParagraph:
        paragraph = self._styled(self.word.add_paragraph(printable(text)), STYLE_NAMES[role])
        # Unlike a paragraph that holds a page break, this never leaves an empty page after a full one.
        paragraph.paragraph_format.page_break_before = self._starts_page or None
        self._starts_page = False
        return paragraph

    def _styled(self, paragraph: WordParagraph, name: str) -> WordParagraph:
        paragraph._p.style = self._style_ids[name]
        return paragraph

    def _caption(self, label: str, text: str) -> WordParagraph:
        paragraph = self._paragraph("", "caption")
        if label:
            kind, number = label.removesuffix(".").split()
            add_run(paragraph, f"{kind} ", strong=True)
            add_field(paragraph, f"SEQ {kind} \\* ARABIC", number, strong=True)
            add_run(paragraph, ".", strong=True)
            paragraph.add_run(f" {printable(text)}")
        return paragraph

    def _chart(self, chart: Chart, label: str) -> None:
        paragraph = self._paragraph("", "body")
        paragraph.paragraph_format.keep_with_next = bool(label)
        paragraph.paragraph_format.space_before, paragraph.paragraph_format.space_after = Pt(6), Pt(0)
        width = TEXT_WIDTH * min(_TALLEST_CHART_INCHES / chart.height, 1)
        picture = paragraph.add_run().add_picture(io.BytesIO(figure_bytes(chart, "png")), Pt(width))
        picture._inline.attrib.update({f"dist{side}": "0" for side in "TBLR"})
        picture._inline.docPr.set("descr", printable(chart.description))
        if label:
            spacing = self._caption(label, chart.caption).paragraph_format
            spacing.space_before, spacing.space_after = Pt(2), Pt(10)

    def _display(self, block: Table | Grid, label: str) -> None:
        if label or self._starts_page:
            self._caption(label, block.caption).paragraph_format.keep_with_next = True
        if isinstance(block, Grid):
            self._grid(block)
        elif block.header or block.rows:
            self._table(block)
        # Even without a note, a paragraph must follow, or Word would join this table to the next.
        self._paragraph(block.note, "note").paragraph_format.space_after = Pt(8 if block.note else 0)

    def _empty_table(self, rows: int, widths: Sequence[float], header_depth: int, *borders: Any) -> WordTable:
        table: WordTable = self.word.add_table(rows, len(widths))
        table.autofit = False
        properties = table._tbl.tblPr
        properties.find(qn("w:tblW")).attrib.update({qn("w:type"): "dxa", qn("w:w"): str(round(TEXT_WIDTH * _TWIPS))})
        margins = {"top": 1.7, "left": CELL_PADDING, "bottom": 1.7, "right": CELL_PADDING}
        layout = properties.find(qn("w:tblLayout"))
        layout.addprevious(element("tblBorders", *borders))
        sides = (element(side, w=round(points * _TWIPS), type="dxa") for side, points in margins.items())
        layout.addnext(element("tblCellMar", *sides))
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Pt(width)
        for number, row in enumerate(table.rows):
            row._tr.get_or_add_trPr().extend(map(element, ["cantSplit", *["tblHeader"] * (number < header_depth)]))
            for cell, width in zip(row.cells, widths, strict=True):
                cell.width = Pt(width)
        return table

    def _table(self, table: Table) -> None:
        style, widths = fit_columns(table, _OTHER_FONT_MARGIN)
        indented = indents(table)
        rows = ([(table.header, "")] if table.header else []) + table_rows(table)
        drawn = self._empty_table(len(rows), widths, bool(table.header), border("top", 0.75), border("bottom", 0.75))
        for number, (row, (texts, colour)) in enumerate(zip(drawn.rows, rows, strict=True)):
            heading = number == 0 and bool(table.header)
            may_end_page = len(table.rows) > LONGEST_UNDIVIDED_TABLE and 1 < number < len(rows) - 2
            for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                paragraph = self._styled(cell.paragraphs[0], TABLE_HEADING if heading else STYLE_NAMES["table"])
                paragraph.paragraph_format.keep_with_next = not may_end_page or None
                if column not in table.text_columns:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                elif column and indented[column]:
                    paragraph.paragraph_format.left_indent = Pt(indented[column])
                run = paragraph.add_run(printable(text))
                if style != STYLES["table"]:
                    run.font.size = Pt(int(style.points * 2) / 2)
                if heading:
                    cell._tc.get_or_add_tcPr().append(element("tcBorders", border("bottom", 0.5)))
                    cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
                elif colour and column == 0:
                    cell._tc.get_or_add_tcPr().append(shading(LIGHT.tint(colour)))

    def _grid(self, grid: Grid) -> None:
        widths = [right - left for left, right in pairwise(matrix_layout.column_edges(grid, TEXT_WIDTH))]
        styles = matrix_layout.fitted_styles(grid, TEXT_WIDTH, matrix_text_width)
        table = self._empty_table(len(grid.heights), widths, matrix_layout.header_depth(grid))
        for cell in grid.cells:
            # Each position is dressed, because Word takes a merged cell's lower edges from the cells that it covers.
            for row in range(cell.row, cell.row + cell.row_span):
                self._dress(table.cell(row, cell.column), cell)
        for cell in grid.cells:
            drawn = table.cell(cell.row, cell.column)
            if cell.row_span > 1 or cell.column_span > 1:
                drawn = drawn.merge(table.cell(cell.row + cell.row_span - 1, cell.column + cell.column_span - 1))
            for number, line in enumerate(cell.lines):
                paragraph = drawn.add_paragraph() if number else drawn.paragraphs[0]
                run = self._styled(paragraph, MATRIX_STYLES[line.role]).add_run(printable(line.text))
                if styles[line.role] != matrix_layout.LINE_STYLES[line.role]:
                    run.font.size = Pt(round(styles[line.role].points * 2) / 2)
                paragraph.paragraph_format.keep_with_next = True
                if cell.kind != "row_header":
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER

    def _dress(self, drawn: Any, cell: Cell) -> None:
        self._styled(drawn.paragraphs[0], MATRIX_STYLES["detail"]).paragraph_format.keep_with_next = True
        if cell.kind != "blank":
            sides = (border(side, matrix_layout.RULE_WIDTH, LIGHT.rule) for side in ("top", "left", "bottom", "right"))
            fill = shading(matrix_layout.cell_fill(cell))
            if cell.kind == "shaded":
                fill.attrib.update({qn("w:val"): "thinDiagStripe", qn("w:color"): matrix_layout.HATCH_COLOUR[1:]})
            drawn._tc.get_or_add_tcPr().extend([element("tcBorders", *sides), fill])
        drawn.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
