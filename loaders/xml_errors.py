"""Explains the XML parser's errors in sentences that say what is wrong and what to do.

The parser, libxml2, speaks only English, and its error codes are too coarse. So its wording is matched here.
"""

import re

from faszikel.core.i18n import Message, tr

NOT_XML = tr(
    "This is not XML, and its name does not mark it as a table or as RDF."
    " Faszikel cannot read Word, PDF or image files: use EAD, or a table in XLSX, ODS or CSV."
)

_POSITION = re.compile(r",? line \d+, column \d+.*", re.S)


def _explain_limit(report: str) -> Message | None:
    """Explain that a file exceeds one of the parser's limits. Return None for any other error."""
    if re.search("entity amplification|entity reference loop", report, re.I):
        return tr("Its entities expand to far more text than the file holds; export it without them.")
    if re.search(r"(Excessive|nesting) depth|depth \d+ too deep", report, re.I):
        return tr("Its elements are nested more than 256 deep, which no finding aid needs.")
    if re.search("too (long|big)|huge (text|input)|XML_PARSE_HUGE|Buffer size limit", report, re.I):
        return tr("It has a single text of over 10 MB, which no finding aid needs.")
    return None


def _explain_content(report: str) -> Message | None:
    """Explain an entity, a character or content that is not allowed. Return None for any other error."""
    if re.search("Start tag expected|Document is empty|no element found", report):
        return NOT_XML
    if match := re.search("Entity '(.*)' not defined", report):
        return tr(
            "The entity &{name}; is unknown or lies in another file; write its text in its place.",
            name=match[1],
        )
    if "EntityRef" in report:
        return tr("The XML has an & that stands alone; write &amp; in its place, or export the file again.")
    if re.search("invalid (xml)?Char value|Char 0x|invalid character in attribute", report):
        return tr(
            "The XML holds a control character, which it may not; delete that and export the file again."
        )
    if "Extra content" in report:
        return tr("The XML goes on after its end; give each document a file of its own.")
    if "Unescaped '<'" in report:
        return tr(
            "The XML is broken: an attribute's value holds a <. Add the quotation mark that should end the"
            " value, or write &lt; in place of the <."
        )
    return None


def _explain_early_end(report: str) -> Message:
    """Explain an error that the parser reported only when the file had ended."""
    if match := re.search(r"Premature end of data in tag (\S+) line (\d+)", report):
        return tr(
            "The file is cut off before its end (<{element}> of line {line} is not closed); export it again.",
            element=match[1],
            line=match[2],
        )
    if "Comment not terminated" in report:
        return tr(
            "The file is cut off before its end, or a comment lacks its -->; add that, or export it again."
        )
    if "CData section not finished" in report:
        return tr(
            "The file is cut off before its end, or a CDATA section lacks its ]]>; add that, or export it again."
        )
    return tr("The file is cut off before its end, or a tag in it is left open; export it again.")


def _explain_tag(report: str) -> Message | None:
    """Explain a broken tag or attribute. Return None for any other error."""
    if match := re.search(r"tag mismatch: (\S+) line (\d+) and (\S+)", report):
        return tr(
            "The XML is broken: </{closed}> stands here, but <{opened}> of line {line} is still open."
            " Correct the tags, or export the file again.",
            opened=match[1],
            line=match[2],
            closed=match[3],
        )
    if "invalid element name" in report:
        return tr(
            "The XML is broken: a < starts no valid tag. If it belongs to the text, write &lt; in its place."
        )
    if re.search("error parsing attribute name|expected '>'|Couldn't find end of Start Tag", report):
        return tr(
            "The XML is broken: a tag lacks its > or holds a stray character. Correct the tag, or write &lt;"
            " if its < belongs to the text."
        )
    if report.startswith("AttValue"):
        return tr(
            'The XML is broken: an attribute lacks straight quotation marks. Write it like level="file".'
        )
    if "attributes construct error" in report:
        return tr(
            "The XML is broken: a blank is missing between two attributes, or a value holds a quotation mark."
            " Add the blank, or write &quot; in place of the quotation mark."
        )
    if match := re.search(r"mandates value for attribute (\S+)", report):
        return tr(
            "The XML is broken: the attribute {name} has no value. Give it one, or delete it.", name=match[1]
        )
    if match := re.search(r"Attribute (\S+) redefined", report):
        return tr(
            "The XML is broken: a tag has the attribute {name} twice. Delete one of them.", name=match[1]
        )
    if match := re.search(r"Namespace prefix (\S+) .*is not defined", report):
        return tr(
            "The XML is broken: the namespace prefix {prefix} is not defined. Declare it with xmlns:{prefix}"
            " on the root element, or export the file again.",
            prefix=match[1],
        )
    return None


def _explain_other_markup(report: str) -> Message:
    """Explain broken markup other than tags. A rare error is quoted in the parser's own words."""
    if "XML declaration allowed only" in report:
        return tr(
            "The XML is broken: <?xml ...?> may stand only at the very start. Delete it here, or give each"
            " document a file of its own."
        )
    if "Double hyphen within comment" in report:
        return tr("The XML is broken: a comment holds two hyphens in a row. Delete one of them.")
    if "']]>' not allowed" in report:
        return tr("The XML is broken: a text holds ]]>. Write ]]&gt; in its place.")
    if report.startswith("CharRef"):
        return tr(
            "The XML is broken: &# starts no valid character reference. Write it like &#228; or &#xE4;."
        )
    if re.search("DOCTYPE|internal subset|(Public|System) Identifier", report, re.I):
        return tr("The XML is broken: its <!DOCTYPE ...> is malformed. Correct it, or export the file again.")
    return tr("The XML is broken ({report}); correct it there, or export the file again.", report=report)


def explain_xml_error(parser_message: str | None, at_end: bool) -> Message:
    """Return the cause of a parser's error. `at_end` is true if the parser had been given the whole file."""
    report = _POSITION.sub("", parser_message or "").strip().rstrip(".")
    if cause := _explain_limit(report) or _explain_content(report):
        return cause
    if at_end:
        return _explain_early_end(report)
    return _explain_tag(report) or _explain_other_markup(report)
