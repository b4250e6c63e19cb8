"""An empty Word document with the report's page and styles, and the few things that python-docx has no call for."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document as WordDocument
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_LINE_SPACING, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from core.report.blocks import Document
from core.report.theme import LIGHT
from core.version import __version__
from core.writers import typesetting
from core.writers.fonts import printable
from core.writers.matrix_layout import LINE_STYLES
from core.writers.typesetting import STYLES, Paper, TextStyle, title_style

STYLE_NAMES = {
    "title": "Title",
    "subtitle": "Subtitle",
    "heading1": "Heading 1",
    "heading2": "Heading 2",
    "lead": "Lead",
    "body": "Body Text",
    "warning": "Warning",
    "note": "Note",
    "code": "Command",
    "caption": "Caption",
    "table": "Table Text",
    "footer": "Footer",
    "key_title": "Headline Title",
    "key_value": "Headline Figure",
    "key_detail": "Headline Detail",
    "verdict": "Verdict",
    "remark": "Remark",
    "caution": "Caution",
}
TABLE_HEADING = "Table Heading"
MATRIX_STYLES = {role: f"Matrix {role.title()}" for role in LINE_STYLES}

_LOOKS = {
    **{name: STYLES[role] for role, name in STYLE_NAMES.items()},
    **{name: LINE_STYLES[role] for role, name in MATRIX_STYLES.items()},
    TABLE_HEADING: replace(STYLES["table"], bold=True),
}
_LONGEST_PROPERTY = 255


def element(tag: str, *children: Any, **attributes: object) -> Any:
    """An element of WordprocessingML."""
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    made.extend(children)
    return made


def border(side: str, points: float, colour: str = LIGHT.ink, space: int = 0) -> Any:
    return element(side, val="single", sz=round(points * 8), space=space, color=colour.lstrip("#"))


def shading(colour: str) -> Any:
    return element("shd", val="clear", color="auto", fill=colour.lstrip("#"))


def add_run(paragraph: WordParagraph, text: str, *, strong: bool) -> Any:
    """The run's element. Given a style's name, python-docx would search every style for each run."""
    run = paragraph.add_run(text).element
    if strong:
        run.style = "Strong"
    return run


def add_field(paragraph: WordParagraph, instruction: str, shown: str, *, strong: bool = False) -> None:
    """A value that Word keeps up to date, such as the page number."""
    code = element("instrText")
    code.text = instruction
    begin, separate, end = (element("fldChar", fldCharType=kind) for kind in ("begin", "separate", "end"))
    for part in (begin, code, separate):
        add_run(paragraph, "", strong=strong).append(part)
    add_run(paragraph, shown, strong=strong)
    add_run(paragraph, "", strong=strong).append(end)


def blank_document(document: Document, paper: Paper) -> WordDocument:
    word = docx.Document()
    section = word.sections[0]
    width, height = typesetting.PAGE_SIZES[paper]
    section.page_width, section.page_height = Pt(width), Pt(height)
    section.left_margin = section.right_margin = Pt((width - typesetting.TEXT_WIDTH) / 2)
    section.top_margin, section.bottom_margin = Pt(typesetting.TOP_MARGIN), Pt(typesetting.BOTTOM_MARGIN)
    section.footer_distance = Pt(28)
    _define_styles(word, title_style(document.title))
    for setting in word.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    for language in word.styles.element.xpath("//w:docDefaults//w:lang"):
        language.set(qn("w:val"), "en-GB")
    properties = word.core_properties
    properties.title = printable(document.title)[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = f"Fourfold {__version__}"
    properties.comments = ""
    properties.created = properties.modified = datetime.now(UTC)
    return word


def shrink(word: WordDocument, parts: Iterable[Any], scale: float) -> None:
    """Set the paragraphs and tables among the body's elements smaller, in the same width."""
    looks = {word.styles[name].style_id: look for name, look in _LOOKS.items()}
    for part in parts:
        for paragraph in (WordParagraph(each, word) for each in part.iter(qn("w:p"))):
            look, spacing = looks[paragraph._p.style].scaled(scale), paragraph.paragraph_format
            if spacing.line_spacing is None:
                spacing.line_spacing, spacing.line_spacing_rule = Pt(look.leading), WD_LINE_SPACING.AT_LEAST
                spacing.space_before, spacing.space_after = Pt(look.before * scale), Pt(look.after * scale)
            for run in paragraph.runs:
                run.font.size = half_points(run.font.size.pt * scale if run.font.size else look.points)
        for extent in part.xpath("w:r//wp:extent | w:r//a:xfrm/a:ext"):
            extent.cx, extent.cy = round(extent.cx * scale), round(extent.cy * scale)
        for length in part.iter(qn("w:top"), qn("w:bottom")):
            if twips := length.get(qn("w:w")):
                length.set(qn("w:w"), str(round(int(twips) * scale)))


def half_points(points: float) -> Pt:
    """Word's type sizes go by halves."""
    return Pt(int(2 * points + 0.2) / 2)


def _define_styles(word: WordDocument, title: TextStyle) -> None:
    # python-docx would search all styles each time that one is named.
    built_in = {style.name: style for style in word.styles}

    def named(name: str) -> Any:
        return built_in[name] if name in built_in else word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)

    _define(named("Normal"), STYLES["body"])
    defined = {name: _define(named(name), title if name == "Title" else look) for name, look in _LOOKS.items()}
    styles = {role: defined[name] for role, name in STYLE_NAMES.items()}
    styles["code"].font.name = "Courier New"
    _decorate(styles["subtitle"], element("pBdr", border("bottom", 0.75, space=4)))
    _decorate(styles["warning"], element("pBdr", border("left", 2, LIGHT.warning, space=6)))
    _decorate(styles["code"], shading(LIGHT.panel))
    styles["warning"].paragraph_format.left_indent = Pt(8)
    for role in ("warning", "code", "caption"):
        styles[role].paragraph_format.keep_together = True
    for level, role in enumerate(("heading1", "heading2")):
        styles[role].paragraph_format.keep_with_next = True
        styles[role].element.pPr.append(element("outlineLvl", val=level))
    styles["footer"].paragraph_format.tab_stops.add_tab_stop(Pt(typesetting.TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT)


def _define(style: Any, look: TextStyle) -> Any:
    # The template's own look would show through: theme fonts, blue headings, a ruled title.
    for inherited in style.element.xpath("w:pPr | w:rPr | w:link"):
        style.element.remove(inherited)
    style.font.name = "Arial"
    style.font.size = Pt(look.points)
    style.font.bold = style.font.cs_bold = look.bold
    style.font.color.rgb = RGBColor.from_string(look.colour.lstrip("#"))
    style.element.rPr.append(element("szCs", val=round(2 * look.points)))  # For Arabic, Hebrew and Indian scripts.
    paragraph = style.paragraph_format
    paragraph.space_before, paragraph.space_after = Pt(look.before), Pt(look.after)
    paragraph.line_spacing, paragraph.line_spacing_rule = Pt(look.leading), WD_LINE_SPACING.AT_LEAST
    paragraph.widow_control = True
    return style


def _decorate(style: Any, decoration: Any) -> None:
    """Word insists that borders and shading come before the spacing."""
    style.element.pPr.find(qn("w:spacing")).addprevious(decoration)
