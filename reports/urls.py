from django.urls import path, re_path, register_converter
from django.urls.converters import StringConverter

from rating_site.accounts.access import readers

from .exports.files import CONTENT_TYPES
from .views import (
    card,
    comparison,
    explanation,
    exports,
    overview,
    search,
    studies,
    table,
    totals,
    watch,
)


class FormatConverter(StringConverter):
    regex = "|".join(CONTENT_TYPES)


register_converter(FormatConverter, "export_format")

_RATING = "ratings/<int:rating_id>/"
_SCORE = _RATING + "scores/<str:edrpou>/<int:year>/"

urlpatterns = [
    path("", overview.home, name="home"),
    path("watch/", watch.most_relevant, name="watch"),
    path("search/", search.results, name="search"),
    path("ratings/", table.ratings, name="ratings"),
    path("ratings/<int:id>/", table.table, name="rating"),
    path("ratings/<int:id>/editions/<int:number>/", table.table, name="edition"),
    path("ratings/<int:id>/trend/", table.trend, name="rating-trend"),
    path("ratings/<int:id>/overview/", overview.overview, name="rating-overview"),
    path("ratings/<int:id>/watch/", watch.watch, name="rating-watch"),
    path("ratings/<int:id>/comparison/", comparison.comparison, name="comparison"),
    path("enterprises/<str:edrpou>/", card.enterprise, name="enterprise"),
    path(_SCORE, explanation.explanation, name="explanation"),
    path(_SCORE + "what-if/", explanation.what_if, name="what-if"),
    path(_RATING + "agreement/", readers(studies.AgreementPage.as_view()), name="agreement"),
    path(_RATING + "soundness/", readers(studies.SoundnessPage.as_view()), name="soundness"),
    path(_RATING + "backtest/", readers(studies.BacktestPage.as_view()), name="backtest"),
    path(
        "ratings/<int:id>/export.<export_format:format>",
        exports.rating_export,
        name="rating-export",
    ),
    path("ratings/<int:id>/brief.docx", exports.brief, name="rating-brief"),
    path(
        "ratings/<int:id>/totals.<export_format:format>", totals.totals_export, name="rating-totals"
    ),
    path(
        "enterprises/<str:edrpou>/export.pdf", exports.enterprise_export, name="enterprise-export"
    ),
    re_path(r"^exports/(?P<digest>[0-9a-f]{32})/$", exports.progress, name="export"),
    re_path(r"^exports/(?P<digest>[0-9a-f]{32})/file$", exports.download, name="export-file"),
]
