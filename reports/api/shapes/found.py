from .common import Edrpou
from .ratings import ScorePage


class FoundScores(ScorePage):
    missing: list[Edrpou]
    """The codes that were asked for, and have no row among the results."""
