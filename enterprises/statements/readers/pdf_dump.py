"""Writes the PDF on standard input to standard output, as a line of JSON for each page.

It runs as a script in a limited process, since a small PDF can keep PDFium busy for ever.
Positions are points, turned so that x runs along the page's text and y runs down it.
"""

import json
import math
import sys
from collections import Counter
from collections.abc import Iterator
from ctypes import addressof, c_double, c_float, c_uint
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

MAX_PAGES = 500
MAX_PAGE_CHARACTERS = 30_000
MAX_PAGE_RULES = 10_000
DAMAGED, PROTECTED, TOO_LARGE = 3, 4, 5

_THIN = 2.5
"""A filled shape no thicker than this is a ruled line."""
_SCAN_COVER, _SCAN_PIXELS = 0.7, 400
_DRAWN_TEXT = 20
"""A page with no text and more shapes than this has its letters drawn as curves."""
_UNPAINTED = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)

Point = tuple[float, float]


@dataclass(slots=True)
class _Piece:
    text: str
    left: float
    right: float
    baseline: float
    size: float


def _turned(point: Point, turns: int) -> Point:
    x, y = point
    return ((x, -y), (y, x), (-x, y), (-y, -x))[turns]


def _rounded(*points: float) -> list[float]:
    return [round(point, 2) for point in points]


def _style(text: Any, index: int) -> tuple[int | None, float]:
    """A character's quarter turns, or None if it is slanted like a watermark; and its size."""
    matrix = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(text, index, matrix)
    size = raw.FPDFText_GetFontSize(text, index)
    turns = math.atan2(matrix.b, matrix.a) / (math.pi / 2) + (2 if size < 0 else 0)
    is_straight = abs(turns - round(turns)) < 0.02
    return round(turns) % 4 if is_straight else None, abs(size) * math.hypot(matrix.c, matrix.d)


def _characters(text: Any) -> Iterator[tuple[int, _Piece]]:
    styles: dict[int, tuple[int | None, float]] = {}
    x, y, box = c_double(), c_double(), raw.FS_RECTF()
    for index in range(raw.FPDFText_CountChars(text)):
        owner = raw.FPDFText_GetTextObject(text, index)
        if not owner or raw.FPDFText_IsGenerated(text, index):
            continue
        if (key := addressof(owner.contents)) not in styles:
            styles[key] = _style(text, index)
        turns, size = styles[key]
        if turns is None:
            continue
        code = raw.FPDFText_GetUnicode(text, index)
        # PDFium gives 2 for a hyphen at the end of a line. Some programs' minus is a soft hyphen.
        letter = "-" if code in (2, 0xAD, 0xFFFE) else chr(min(code, sys.maxunicode))
        letter = letter if letter.isprintable() or letter.isspace() else "\ufffd"
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        raw.FPDFText_GetLooseCharBox(text, index, box)
        left, baseline = _turned((x.value, y.value), turns)
        corners = _turned((box.left, box.top), turns), _turned((box.right, box.bottom), turns)
        height = abs(corners[0][1] - corners[1][1])
        if height > 3 * size or size > 10 * height > 0:  # A Type 3 font has a scale of its own.
            size = height
        piece = _Piece(letter, left, max(corners)[0], baseline, size)
        if letter.isdigit():
            _follow_raised_glyph(text, index, turns, piece)
        yield turns, piece


def _follow_raised_glyph(text: Any, index: int, turns: int, digit: _Piece) -> None:
    """Some fonts have superscript digits, which are set like any other."""
    left, right, bottom, top = (c_double() for _ in range(4))
    raw.FPDFText_GetCharBox(text, index, left, right, bottom, top)
    corners = (left.value, bottom.value), (right.value, top.value)
    foot = max(_turned(corner, turns)[1] for corner in corners)
    if digit.baseline - foot > 0.2 * digit.size:
        digit.baseline, digit.size = foot, 0.6 * digit.size


def _words(characters: list[_Piece]) -> Iterator[_Piece]:
    word = None
    for piece in characters:
        if (
            word
            and not piece.text.isspace()
            and abs(piece.baseline - word.baseline) < 0.1 * word.size
            and abs(piece.size - word.size) < 0.15 * word.size
            and -0.3 < (piece.left - word.right) / word.size < 0.13
        ):
            word.text, word.right = word.text + piece.text, piece.right
        elif piece.text.isspace():
            word = None
        else:
            yield (word := piece)


def _objects(page: pdfium.PdfPage) -> Iterator[tuple[Any, pdfium.PdfMatrix]]:
    """In the order of painting, each with what places its container on the page."""
    outer = [pdfium.PdfMatrix()]
    for shape in page.get_objects():
        del outer[shape.level + 1 :]
        if shape.type == raw.FPDF_PAGEOBJ_FORM:
            outer.append(shape.get_matrix().multiply(outer[-1]))
        else:
            yield shape, outer[-1]


def _rules(shape: Any, outer: pdfium.PdfMatrix, turns: int) -> Iterator[list[float]]:
    """The upright and level lines that a path draws."""
    fills, strokes = raw.c_int(), raw.c_int()
    raw.FPDFPath_GetDrawMode(shape, fills, strokes)
    matrix, x, y = shape.get_matrix().multiply(outer), c_float(), c_float()
    outlines: list[list[Point]] = []
    for index in range(min(raw.FPDFPath_CountSegments(shape), 20_000)):
        segment = raw.FPDFPath_GetPathSegment(shape, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        if not outlines or raw.FPDFPathSegment_GetType(segment) != raw.FPDF_SEGMENT_LINETO:
            outlines.append([])
        outlines[-1].append(_turned(matrix.on_point(x.value, y.value), turns))
    for outline in outlines:
        for points in pairwise(outline) if strokes.value else [outline]:
            xs, ys = zip(*points, strict=True)
            across, along = sorted((max(xs) - min(xs), max(ys) - min(ys)))
            if across <= _THIN < along:
                yield _rounded(min(xs), min(ys), max(xs), max(ys))


def _is_unseen(shape: Any) -> bool:
    *_colour, alpha = channels = [c_uint(255) for _ in range(4)]
    raw.FPDFPageObj_GetFillColor(shape, *channels)
    return not alpha.value or raw.FPDFTextObj_GetTextRenderMode(shape) in _UNPAINTED


def _is_picture(page: pdfium.PdfPage, objects: list[tuple[Any, pdfium.PdfMatrix]]) -> bool:
    """Recognised text is invisible, or lies under its scan, or on a scan that fills the page."""
    shown: list[Point] = []
    texts, covered = 0, 0.0
    for shape, outer in objects:
        if shape.type not in (raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_IMAGE):
            continue
        left, bottom, right, top = outer.on_rect(*shape.get_bounds())
        if shape.type == raw.FPDF_PAGEOBJ_TEXT:
            texts += 1
            shown += [] if _is_unseen(shape) else [((left + right) / 2, (bottom + top) / 2)]
        elif max(shape.get_px_size()) >= _SCAN_PIXELS:
            covered += (right - left) * (top - bottom) / math.prod(page.get_size())
            shown = [(x, y) for x, y in shown if not (left < x < right and bottom < y < top)]
    has_images = any(shape.type == raw.FPDF_PAGEOBJ_IMAGE for shape, _outer in objects)
    # A scan may carry a line of real text, such as a page number or a signing program's stamp.
    is_bare = texts < 5 and covered > 0.25 if texts else has_images
    return covered > _SCAN_COVER or len(shown) < texts / 2 or is_bare


def _page(page: pdfium.PdfPage) -> dict[str, Any]:
    objects = list(_objects(page))
    if _is_picture(page, objects):
        return {"picture": True, "words": [], "rules": []}
    text = page.get_textpage()
    if text.count_chars() > MAX_PAGE_CHARACTERS:
        raise MemoryError
    characters = list(_characters(text.raw))
    directions = Counter(turns for turns, _piece in characters)
    turns = max(directions, key=directions.__getitem__, default=0)
    words = list(_words([piece for own, piece in characters if own == turns and piece.size > 0.1]))
    paths = (pair for pair in objects if pair[0].type == raw.FPDF_PAGEOBJ_PATH)
    rules = (rule for pair in paths for rule in _rules(*pair, turns))
    return {
        "picture": not words and len(objects) > _DRAWN_TEXT,
        "words": [(w.text, *_rounded(w.left, w.right, w.baseline, w.size)) for w in words],
        "rules": list(islice(rules, MAX_PAGE_RULES if words else 0)),
    }


def _dump(content: bytes) -> None:
    document = pdfium.PdfDocument(content)
    if len(document) > MAX_PAGES:
        raise MemoryError
    for index in range(len(document)):
        page = document[index]
        # What was typed into a form's fields, or over the page, is part of what a reader sees.
        if raw.FPDFPage_GetAnnotCount(page):
            raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
            page.close()
            page = document[index]
        print(json.dumps(_page(page), allow_nan=False))
        page.close()


def main() -> int:
    try:
        _dump(sys.stdin.buffer.read())
    except pdfium.PdfiumError as error:
        return PROTECTED if error.err_code == raw.FPDF_ERR_PASSWORD else DAMAGED
    except MemoryError:
        return TOO_LARGE
    except (ArithmeticError, ValueError):  # A page of no size, or a position that is no number.
        return DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main())
