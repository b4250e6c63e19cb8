"""A report as a Word document, with named styles, captions that Word numbers, and real tables."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_LINE_SPACING
from docx.oxml.ns import qn
from docx.shared import Pt
from docx.table import Table as WordTable
from docx.table import _Cell as WordCell
from docx.text.paragraph import Paragraph as WordParagraph

from core.progress import Progress
from core.report.blocks import Block, Cell, Chart, Document, Grid, Heading, Headline, PageBreak, Paragraph, Table
from core.report.theme import LIGHT
from core.writers import headline_layout, matrix_layout
from core.writers.charts import chart_bytes
from core.writers.docx_styles import (
    MATRIX_STYLES,
    STYLE_NAMES,
    TABLE_HEADING,
    add_field,
    add_run,
    blank_document,
    border,
    element,
    half_points,
    shading,
    shrink,
)
from core.writers.fonts import in_sentence, one_way
from core.writers.pictures import bar_png
from core.writers.typesetting import (
    CELL_PADDING,
    LONGEST_UNDIVIDED_TABLE,
    STYLES,
    TALLEST_CHART,
    TEXT_WIDTH,
    WARNING_LABEL,
    Paper,
    fit_columns,
    indents,
    introductions,
    numbered,
    short_footer,
    table_rows,
)
from core.writers.typst_pages import run_scales

_TWIPS = 20


def docx_bytes(document: Document, paper: Paper, progress: Progress) -> bytes:
    writer = _Writer(document, paper)
    for block, label, share in numbered(document.blocks, progress):
        writer.add(block, label, share)
    writer.end_run()
    stream = io.BytesIO()
    writer.word.save(stream)
    return stream.getvalue()


def _add_picture(paragraph: WordParagraph, png: bytes, width: float, description: str) -> None:
    picture = paragraph.add_run().add_picture(io.BytesIO(png), Pt(width))
    picture._inline.attrib.update({f"dist{side}": "0" for side in "TBLR"})
    picture._inline.docPr.set("descr", one_way(description))


class _Writer:
    def __init__(self, document: Document, paper: Paper) -> None:
        self.word = blank_document(document, paper)
        # python-docx searches all styles each time that one is named, which is slow for the cells of long tables.
        self._style_ids = {style.name: style.style_id for style in self.word.styles}
        self._starts_page, self._introductions = False, introductions(document.blocks)
        self._paragraph(document.title, "title")
        self._paragraph(document.subtitle, "subtitle")
        self._scales, self._run_start = run_scales(document, paper), len(self.word.element.body) - 1
        footer = self.word.sections[0].footer.paragraphs[0]
        footer.add_run(f"{short_footer(document.footer)}\tPage ")
        add_field(footer, "PAGE", "1")
        footer.add_run(" of ")
        add_field(footer, "NUMPAGES", "1")

    def add(self, block: Block, label: str, progress: Progress) -> None:
        match block:
            case Heading(text, level):
                self._paragraph(text, "heading1" if level == 1 else "heading2")
            case Paragraph(text, "warning"):
                paragraph = self._paragraph("", "warning")
                add_run(paragraph, WARNING_LABEL, strong=True)
                paragraph.add_run(f" {in_sentence(text)}")
            case Paragraph(text, style):
                self._paragraph(text, style).paragraph_format.keep_with_next = block in self._introductions or None
            case Table() | Grid():
                self._display(block, label, progress)
            case Chart():
                self._chart(block, label)
            case Headline():
                self._headline(block)
            case PageBreak():
                self.end_run()

    def end_run(self) -> None:
        """What follows starts a page. The body's last element is always its page set-up."""
        body, scale = self.word.element.body, next(self._scales)
        if scale < 1:
            shrink(self.word, body[self._run_start : -1], scale)
        self._starts_page, self._run_start = True, len(body) - 1

    def _paragraph(self, text: str, role: str) -> WordParagraph:
        text = one_way(text) if role == "code" else in_sentence(text)
        paragraph = self._styled(self.word.add_paragraph(text), STYLE_NAMES[role])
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
            paragraph.add_run(f" {in_sentence(text)}")
        return paragraph

    def _chart(self, chart: Chart, label: str) -> None:
        if label:
            self._caption(label, chart.caption).paragraph_format.keep_with_next = True
        paragraph = self._paragraph("", "body")
        paragraph.paragraph_format.keep_with_next = bool(chart.note)
        paragraph.paragraph_format.space_after = Pt(0 if chart.note else 8)
        width = TEXT_WIDTH * min(TALLEST_CHART / chart.height, 1)
        _add_picture(paragraph, chart_bytes(chart, "png", TEXT_WIDTH), width, chart.description)
        if chart.note:
            self._paragraph(chart.note, "note")

    def _headline(self, headline: Headline) -> None:
        if self._starts_page:
            self._spacer(1)
        columns, room = len(headline.figures), headline_layout.figure_width(headline)
        sides = ("top", "left", "bottom", "right", "insideH", "insideV")
        rules = (border(side, matrix_layout.RULE_WIDTH, LIGHT.rule) for side in sides)
        padding = headline_layout.HEADLINE_PADDING
        figures, closing = self._empty_table(2, [TEXT_WIDTH / columns] * columns, 0, rules, (padding, 0.7 * padding))
        title, value = headline_layout.figure_styles(headline)
        for cell, figure in zip(figures, headline.figures, strict=True):
            self._line(cell, figure.title, STYLE_NAMES["key_title"]).runs[0].font.size = half_points(title.points)
            self._line(cell, figure.value, STYLE_NAMES["key_value"]).runs[0].font.size = half_points(value.points)
            if bar := figure.bar:
                paragraph = self._line(cell, "", STYLE_NAMES["key_detail"])
                _add_picture(paragraph, bar_png(bar, room), room, headline_layout.bar_description(bar))
            for line in headline_layout.detail_lines(figure):
                self._line(cell, line, STYLE_NAMES["key_detail"])
        merged = closing[0].merge(closing[-1])
        merged._tc.get_or_add_tcPr().append(shading(LIGHT.panel))
        for text, role in headline_layout.closing_lines(headline):
            self._line(merged, text, STYLE_NAMES[role])
        self._spacer(4)

    def _line(self, cell: WordCell, text: str, style: str) -> WordParagraph:
        """The next paragraph of a cell that must not be parted from the rest of its table."""
        last = cell.paragraphs[-1]
        paragraph = self._styled(cell.add_paragraph() if last.runs else last, style)
        paragraph.add_run(in_sentence(text))
        paragraph.paragraph_format.keep_with_next = True
        return paragraph

    def _spacer(self, points: float) -> None:
        """A table needs a paragraph after it, or Word would join it to the next."""
        spacing = self._paragraph("", "table").paragraph_format
        spacing.line_spacing, spacing.line_spacing_rule = Pt(points), WD_LINE_SPACING.EXACTLY

    def _display(self, block: Table | Grid, label: str, progress: Progress) -> None:
        if label or self._starts_page:
            self._caption(label, block.caption).paragraph_format.keep_with_next = True
        if isinstance(block, Grid):
            self._grid(block)
        elif block.header or block.rows:
            self._table(block, progress)
        if block.note:
            self._paragraph(block.note, "note")
        else:
            self._spacer(6)

    def _empty_table(
        self,
        rows: int,
        widths: Sequence[float],
        header_depth: int,
        borders: Iterable[Any],
        padding: tuple[float, float],
    ) -> list[list[WordCell]]:
        """The cells of a new table, row by row. `padding` is their margin at the sides, then above and below."""
        table: WordTable = self.word.add_table(rows, len(widths))
        table.autofit = False
        properties = table._tbl.tblPr
        properties.find(qn("w:tblW")).attrib.update({qn("w:type"): "dxa", qn("w:w"): str(round(TEXT_WIDTH * _TWIPS))})
        margins = dict(zip(("top", "left", "bottom", "right"), padding[::-1] * 2, strict=True))
        layout = properties.find(qn("w:tblLayout"))
        layout.addprevious(element("tblBorders", *borders))
        sides = (element(side, w=round(points * _TWIPS), type="dxa") for side, points in margins.items())
        layout.addnext(element("tblCellMar", *sides))
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Pt(width)
        cells = [list(row.cells) for row in table.rows]
        for number, row in enumerate(table.rows):
            row._tr.get_or_add_trPr().extend(map(element, ["cantSplit", *["tblHeader"] * (number < header_depth)]))
            for cell, width in zip(cells[number], widths, strict=True):
                cell.width = Pt(width)
        return cells

    def _table(self, table: Table, progress: Progress) -> None:
        style, widths = fit_columns(table)
        indented = indents(table)
        rows = ([(table.header, "")] if table.header else []) + table_rows(table)
        long = len(table.rows) > LONGEST_UNDIVIDED_TABLE
        rules = border("top", 0.75), border("bottom", 0.75), *[border("insideH", 0.25, LIGHT.shade)] * long
        drawn = self._empty_table(len(rows), widths, bool(table.header), rules, (CELL_PADDING, 1.6))
        for number, (row, (texts, colour)) in enumerate(zip(drawn, rows, strict=True)):
            progress(number / len(rows))
            heading = number == 0 and bool(table.header)
            may_end_page = long and 1 < number < len(rows) - 2
            for column, (cell, text) in enumerate(zip(row, texts, strict=True)):
                paragraph = self._styled(cell.paragraphs[0], TABLE_HEADING if heading else STYLE_NAMES["table"])
                paragraph.paragraph_format.keep_with_next = not may_end_page or None
                if column not in table.text_columns:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                elif column and indented[column]:
                    paragraph.paragraph_format.left_indent = Pt(indented[column])
                run = paragraph.add_run(in_sentence(text))
                if style != STYLES["table"]:
                    run.font.size = half_points(style.points)
                if heading:
                    cell._tc.get_or_add_tcPr().append(element("tcBorders", border("bottom", 0.5)))
                    cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
                elif colour and column == 0:
                    cell._tc.get_or_add_tcPr().append(shading(LIGHT.tint(colour)))

    def _grid(self, grid: Grid) -> None:
        widths, padding = matrix_layout.column_widths(grid), matrix_layout.MATRIX_PADDING
        styles = matrix_layout.fitted_styles(grid)
        table = self._empty_table(len(grid.heights), widths, matrix_layout.header_depth(grid), (), (padding, 2.5))
        for cell in grid.cells:
            # Each position is dressed, because Word takes a merged cell's lower edges from the cells that it covers.
            for row in range(cell.row, cell.row + cell.row_span):
                self._dress(table[row][cell.column], cell)
        for cell in grid.cells:
            drawn = table[cell.row][cell.column]
            if cell.row_span > 1 or cell.column_span > 1:
                drawn = drawn.merge(table[cell.row + cell.row_span - 1][cell.column + cell.column_span - 1])
            for line in cell.lines:
                paragraph = self._line(drawn, line.text, MATRIX_STYLES[line.role])
                if styles[line.role] != matrix_layout.LINE_STYLES[line.role]:
                    paragraph.runs[0].font.size = half_points(styles[line.role].points)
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
