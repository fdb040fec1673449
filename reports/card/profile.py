"""An enterprise in one year of one rating: the main part of its card."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from django.utils.translation import gettext

from enterprises.statements.packing import Floats
from rating_site.templatetags.formats import number
from scoring.results.scores import remembered

from ..charts.figure import SERIES_COLOURS, Figure
from ..charts.radar import radar_chart, spoke_names, spoke_positions
from ..charts.trend import plotted, trend_chart
from ..defence.peers import peers_name, place_among_peers
from ..tables.alerts import RaisedAlert, alerts_of
from ..tables.groups import columns_of
from ..tables.rows import Row, rows_of
from ..tables.selection import Selection
from ..tables.standing import LinkedStanding
from ..tables.summary import level_of
from .indicators import IndicatorRow, indicator_rows
from .sector import Sector
from .verdict import verdict_of


@dataclass
class Profile:
    """Only for a year in which the enterprise is a member."""

    selection: Selection
    key: int

    @cached_property
    def row(self) -> Row:
        return rows_of(self.selection, [self.key])[0]

    @property
    def standing(self) -> LinkedStanding:
        return self.row.nearest

    @property
    def history(self) -> list[LinkedStanding]:
        return [each for each in self.row.standings.values() if each]

    @property
    def places(self) -> list[tuple[LinkedStanding, str, str]]:
        """Its years, each with its place and, if they were others than now, among whom."""

        def whom(each: LinkedStanding) -> str:
            if not (each.is_rated and each.shown.has_sector_peers):
                return ""
            name = peers_name(each, self.selection.names) or gettext("The whole cohort")
            return "" if each.peers == self.standing.peers else name

        return [
            (each, " / ".join(map(number, place_among_peers(each, each.among))), whom(each))
            for each in self.history
        ]

    @property
    def verdict(self) -> list[str]:
        """Sentences, the main one first."""
        return verdict_of(self.row, self.spokes)

    @cached_property
    def sector(self) -> Sector:
        return Sector.around(self.selection.result, self.standing)

    @property
    def sector_name(self) -> str:
        code = self.sector.code
        return self.selection.names.sector(code) if code else gettext("the whole rating")

    @property
    def sector_selection(self) -> Selection:
        return self.selection.but(sector=self.sector.code, status="rated")

    @cached_property
    def raised_alerts(self) -> list[RaisedAlert]:
        keys = [self.key] if self.standing.alerts else []
        return alerts_of(self.selection.result, keys).get(self.key, [])

    @cached_property
    def indicators(self) -> list[IndicatorRow]:
        return indicator_rows(self.row, self.sector) if self._has_statements else []

    @cached_property
    def peers(self) -> list[Row]:
        """The nearest by sector and size, with the enterprise itself, in the order of places."""
        if not self._has_statements:
            return []
        rows = rows_of(self.selection, self.sector.nearest(self.standing, self.key))
        return sorted([*rows, self.row], key=lambda r: r.nearest.place or np.inf) if rows else []

    @property
    def with_peers(self) -> Selection:
        others = [row.key for row in self.peers if row.key != self.key]
        return self.selection.but(picks=(self.key, *others))

    @cached_property
    def spokes(self) -> list[tuple[str, float]]:
        """Each known spoke of the radar, with its position among the rated from 0 to 1."""
        if not (self._has_statements and self.standing.is_rated):
            return []
        named = zip(spoke_names(self.selection.shown.method), self._positions.tolist(), strict=True)
        return [(name, position) for name, position in named if not np.isnan(position)]

    @cached_property
    def radar(self) -> Figure | None:
        if not self.spokes:
            return None
        shape = (str(self.row.enterprise), self._positions)
        return radar_chart(self.selection.shown.method, [shape], self._sector_positions())

    @cached_property
    def trend(self) -> Figure | None:
        if not any(each.is_rated for each in self.history):
            return None
        return trend_chart(self.selection.shown, [self.row], [self._median_line()])

    @property
    def _has_statements(self) -> bool:
        return self.selection.shown.has_statements

    @property
    def _positions(self) -> Floats:
        result = self.selection.result
        return columns_of(result, spoke_positions(result), np.array([self.key]))[:, 0]

    def _sector_positions(self) -> Floats | None:
        def look() -> Floats:
            positions = spoke_positions(self.selection.result)[:, self.sector.members]
            return np.asarray(pd.DataFrame(positions.T).median())

        key = ("sector spokes", self.selection.result.pk, self.sector.code)
        return remembered(key, look) if self.sector.code else None

    def _median_line(self) -> Figure:
        shown, code = self.selection.shown, self.sector.code
        medians = [level_of(self.selection.but(year=y, sector=code)).median for y in shown.years]
        return {
            "name": gettext("Sector’s median") if code else gettext("Median score"),
            "x": shown.years,
            "y": plotted(medians),
            "text": [number(median, shown.method.decimals) for median in medians],
            "hovertemplate": "%{fullData.name}: %{text}<extra></extra>",
            "mode": "lines+markers",
            "marker": {"size": 4},
            "line": {"dash": "dash", "width": 1.5, "color": SERIES_COLOURS[-1]},
        }
