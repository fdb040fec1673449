"""Parses XML from strangers."""

from functools import lru_cache
from io import BytesIO
from typing import BinaryIO
from xml.etree.ElementTree import XML, Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from rating_site.messages import gettext_noop as _

from ..source import UnreadableError
from .text import damaged_text, detect_encoding

MAX_XML_BYTES = 20 * 1024**2


def parse_xml(stream: BinaryIO, encoding: str) -> Element:
    """The encoding that the bytes show wins: editors keep the declaration when they convert."""
    stream.seek(0)
    content = stream.read(MAX_XML_BYTES + 1)
    if len(content) > MAX_XML_BYTES:
        raise UnreadableError(
            _("The XML file is larger than {limit} MB."), limit=MAX_XML_BYTES >> 20
        )
    try:
        return _parsed(content.decode(encoding))
    except UnicodeError as error:
        raise damaged_text(encoding) from error
    except DefusedXmlException as error:
        raise UnreadableError(_("The XML declares entities, which no filing does.")) from error
    except ParseError as error:
        line, column = error.position
        raise UnreadableError(
            _("The XML is broken or cut short at line {line}, position {column}. Export it again."),
            line=line,
            column=column + 1,
        ) from error


def filing_in(content: bytes) -> Element | None:
    """The root of a sound, plain filing, with little ado. Anything else is left to `parse_xml`."""
    try:
        text = content.decode()
    except UnicodeError:
        try:
            text = content.decode(detect_encoding(BytesIO(content.replace(b"\x00", b""))))
        except (UnicodeError, UnreadableError):
            return None
    try:
        root = _parsed(text)
    except (DefusedXmlException, ParseError, ValueError):
        return None
    return root if local_name(root.tag) == "DECLAR" else None


def _parsed(text: str) -> Element:
    text = text.replace("\x00", "").strip("\ufeff \t\r\n\x1a")
    # Only a DOCTYPE can declare entities. Without one, the parser in C is safe, and far quicker.
    return fromstring(text) if "<!DOCTYPE" in text else XML(text)


@lru_cache(maxsize=10_000)
def local_name(name: str) -> str:
    """A tag or attribute without its namespace, in capitals."""
    return name.rpartition("}")[2].upper()
