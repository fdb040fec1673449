"""A PDF page's words, gathered into lines and phrases, and the rules drawn between them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

Rule = Sequence[float]
"""Left, top, right and bottom."""

_SPACE = 0.65
"""The widest space inside a phrase, in font sizes. A typewriter font's is 0.6."""
_FOOTNOTE_MARK = re.compile(r"\(?(?:[0-9]{1,2}(?:,[0-9]{1,2})?|[^\W\d]|\*+)\)?")
_PARTS = re.compile(r"[()]|[^()]+")
_BRACKETED = re.compile(r"(?=.*[()])[\W0-9]{2,40}")
_MISDECODED = re.compile("[À-ÿ]")


@dataclass(frozen=True, slots=True)
class Word:
    """A word, or several that were joined."""

    text: str
    left: float
    right: float
    baseline: float
    size: float

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def middle(self) -> float:
        return self.baseline - 0.3 * self.size

    def overlaps(self, other: "Word") -> bool:
        return self.left < other.right and other.left < self.right

    def joined(self, other: "Word", space: str = " ") -> "Word":
        left, right = min(self.left, other.left), max(self.right, other.right)
        return replace(self, text=self.text + space + other.text, left=left, right=right)

    def moved(self, by: float) -> "Word":
        return replace(self, left=self.left + by, right=self.right + by)


@dataclass
class Page:
    number: int
    is_picture: bool
    uprights: list[Rule]
    levels: list[Rule]
    check_time: Callable[[], None]
    """Raises when the time is up. Every long loop passes through it."""
    lines: list["Line"] = field(default_factory=list)

    @classmethod
    def from_json(
        cls, number: int, record: dict[str, Any], check_time: Callable[[], None]
    ) -> "Page":
        uprights = [rule for rule in record["rules"] if rule[2] - rule[0] < rule[3] - rule[1]]
        levels = [rule for rule in record["rules"] if rule[2] - rule[0] >= rule[3] - rule[1]]
        page = cls(number, record["picture"], uprights, levels, check_time)
        words = _decoded([Word(*word) for word in record["words"]])
        check_time()
        page.lines = [Line(page, words) for words in _lines(words)]
        return page

    def walls_at(self, y: float) -> list[float]:
        self.check_time()
        return sorted(left for left, top, _right, bottom in self.uprights if top <= y <= bottom)

    def floors_at(self, x: float) -> list[float]:
        self.check_time()
        return sorted(top for left, top, right, _bottom in self.levels if left <= x <= right)


@dataclass(eq=False)
class Line:
    page: Page
    words: list[Word]

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def size(self) -> float:
        return max(word.size for word in self.words)

    def distance_to(self, other: "Line") -> float:
        """In font sizes."""
        if other.page is not self.page:
            return float("inf")
        gap = abs(other.words[0].baseline - self.words[0].baseline)
        return gap / max(self.size, other.size)

    def phrases(self, opening: re.Pattern[str] | None = None) -> list[Word]:
        """Runs of words with no wide gap or rule in them. An `opening` word always begins one."""
        walls = self.page.walls_at(self.words[0].middle)
        phrases, last = self.words[:1], self.words[0]
        for word in self.words[1:]:
            if is_near(last, word, walls) and not (opening and opening.match(word.text)):
                is_tight = last.text == "(" or word.text == ")"
                phrases[-1] = phrases[-1].joined(word, "" if is_tight else " ")
            else:
                phrases.append(word)
            last = word
        return phrases


def is_near(left: Word, right: Word, walls: Iterable[float]) -> bool:
    """Whether only a space parts two words."""
    is_walled = any(left.right - 1 < wall < right.left + 1 for wall in walls)
    return right.left - left.right < _SPACE * max(left.size, right.size) and not is_walled


def _decoded(words: list[Word]) -> list[Word]:
    """Old programs write Cyrillic in windows-1251 and call it Latin: “Êîä ðÿäêà”."""
    text = "".join(word.text for word in words)
    if len(_MISDECODED.findall(text)) < sum(map(str.isalpha, text)) / 2:
        return words
    table = {code: bytes([code]).decode("cp1251") for code in range(0xA0, 0x100)}
    return [replace(word, text=word.text.translate(table)) for word in words]


def _lines(words: list[Word]) -> Iterator[list[Word]]:
    lines: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.middle):
        first = lines[-1][0] if lines else None
        if first and word.middle - first.middle < 0.45 * min(word.size, first.size):
            lines[-1].append(word)
        else:
            lines.append([word])
    for index, line in enumerate(lines):
        near = [*line, *(word for below in lines[index + 1 : index + 2] for word in below)]
        largest = max(word.size for word in near)
        kept = [w for w in line if w.size > 0.85 * largest or not _is_footnote_mark(w, near[:500])]
        if kept:
            yield [part for word in _mended(kept) for part in _without_brackets(word)]


def _is_footnote_mark(word: Word, near: list[Word]) -> bool:
    return bool(_FOOTNOTE_MARK.fullmatch(word.text)) and any(
        word.size < 0.85 * other.size
        and 0.18 < (other.baseline - word.baseline) / other.size < 0.65
        and max(word.left - other.right, other.left - word.right) < 3 * other.size
        for other in near
    )


def _mended(words: list[Word]) -> list[Word]:
    """Without the copies that imitate bold type, and with words that came in parts made whole."""
    mended: list[Word] = []
    for word in sorted(words, key=lambda word: word.left):
        last = mended[-1] if mended else None
        if last and last.text.endswith(word.text) and abs(word.right - last.right) < word.size / 8:
            continue
        if last and -0.1 < (word.left - last.right) / word.size < 0.05:
            mended[-1] = last.joined(word, "")
        else:
            mended.append(word)
    return mended


def _without_brackets(word: Word) -> Iterator[Word]:
    """A bracket beside a number becomes a word, as it may belong to the next cell: “)(”."""
    if not _BRACKETED.fullmatch(word.text):
        yield word
        return
    step = (word.right - word.left) / len(word.text)
    for part in _PARTS.finditer(word.text):
        left, right = (word.left + step * at for at in part.span())
        yield replace(word, text=part[0], left=left, right=right)
