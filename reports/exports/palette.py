"""The site's colours, for files."""

from reports.charts.figure import TONE_COLOURS

INK, NAVY, WHITE, CAUTION = "#17212f", "#10294b", "#ffffff", "#fff4d6"
GROUND = "#e9edf2"


def tone_colours(tone: int) -> tuple[str, str]:
    """A class's background, and the colour of text on it."""
    return TONE_COLOURS[tone], INK if 0 < tone < len(TONE_COLOURS) - 1 else WHITE
