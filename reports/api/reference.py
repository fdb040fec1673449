"""Methods, sectors, regions and territories. Each list comes whole."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from enterprises.models import Region, Sector
from enterprises.statements.register.territories import (
    LEVELS,
    parent_of,
    territories,
    territory_name,
)
from rating_site.api.access import READERS
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.fields import CommaList
from rating_site.language import language
from reports.defence.plain import named
from scoring.engine.cohort import Cohort
from scoring.methodologies import visible_methodologies, visible_versions
from scoring.models import Methodology

from .answers import method_brief
from .runs import Query
from .shapes import reference as shapes


class VersionQuery(serializers.Serializer[None]):
    version = serializers.IntegerField(
        required=False, min_value=1, max_value=10**6, help_text="The latest otherwise."
    )


class TerritoryQuery(serializers.Serializer[None]):
    within = CommaList("Starts of КАТОТТГ codes, such as `UA18`.")
    level = serializers.ChoiceField(list(LEVELS.values()), required=False)


class Methods(Endpoint):
    @operation("list_methods", READERS, shapes.MethodPage)
    def get(self, request: Request) -> shapes.MethodPage:
        """The latest version of each. A user's own is public once a published rating uses it."""
        methods = visible_methodologies(request.user)
        return shapes.MethodPage(results=[_method(request, each) for each in methods])


class OneMethod(Endpoint):
    @operation("read_method", READERS, shapes.MethodDetail, query=VersionQuery)
    def get(self, request: Request, slug: str, query: Query) -> shapes.MethodDetail:
        """With its whole declaration."""
        stored = get_object_or_404(visible_versions(request.user).filter(slug=slug, **query)[:1])
        whole = {"fingerprint": stored.fingerprint, "declaration": stored.method.to_json()}
        return shapes.MethodDetail(**_method(request, stored), **whole)


class Regions(Endpoint):
    @operation("list_regions", READERS, shapes.RegionPage)
    def get(self, request: Request) -> shapes.RegionPage:
        """The regions of Ukraine."""
        return shapes.RegionPage(results=list(map(_names, Region.objects.all())))


class Sectors(Endpoint):
    @operation("list_sectors", READERS, shapes.SectorPage)
    def get(self, request: Request) -> shapes.SectorPage:
        """КВЕД-2010 sections, divisions and classes."""
        sectors = Sector.objects.all()
        return shapes.SectorPage(results=[_names(s) | {"parent": s.parent_id} for s in sectors])


class Territories(Endpoint):
    @operation("list_territories", READERS, shapes.TerritoryPage, query=TerritoryQuery)
    def get(self, request: Request, query: Query) -> shapes.TerritoryPage:
        """Oblasts, raions and hromadas, each by the start of its КАТОТТГ code."""
        within = Cohort.of(territories=query.get("within", ())).territories or ""
        results = [
            shapes.Territory(
                code=code,
                name=territory_name(code, language()),
                name_uk=territory_name(code, "uk"),
                name_en=territory_name(code, "en"),
                level=LEVELS[len(code)],
                parent=parent_of(code) or None,
            )
            for code in territories()
            if code.startswith(within) and query.get("level") in (None, LEVELS[len(code)])
        ]
        return shapes.TerritoryPage(results=results)


def _names(row: Region | Sector) -> dict[str, Any]:
    return {"code": row.code, "name": str(row), "name_uk": row.name_uk, "name_en": row.name_en}


def _method(request: Request, stored: Methodology) -> dict[str, Any]:
    method = stored.method
    texts = {"purpose": method.purpose, "avoid": method.avoid, "source": method.source}
    indicators = [
        named(method, item)
        | {"group": group.id, "weight": item.weight, "lower_is_better": item.lower_is_better}
        | {"formula": method.indicators[item.indicator].formula}
        for group in method.groups
        for item in group.items
    ]
    words = {name: text.in_language(language()) for name, text in texts.items()}
    return method_brief(request, stored) | words | {"indicators": indicators}
