"""Table 3 of Мінінчук О. В. (2009), «Інтегральна оцінка фінансового потенціалу підприємств
харчової промисловості Житомирського регіону», as a rating with no statements behind it."""

import hashlib
from importlib.resources import files

import numpy as np
import pandas as pd
from django.db import transaction

from enterprises.models import Enterprise, Origin
from enterprises.statements.packing import Floats
from scoring.engine import ranking
from scoring.engine.cohort import Cohort
from scoring.engine.filings import keys_of
from scoring.engine.peers import WHOLE
from scoring.methodologies import find_methodology
from scoring.models import Methodology, Rating, YearResult
from scoring.ratings import publish_rating, switch_to
from scoring.results.blocks import blank_rows
from scoring.results.compute import store

from .invention import invented_code

_REGION = "18"
_FIRST_PLACEHOLDER = 9_999_900


@transaction.atomic
def load_published() -> None:
    if Rating.objects.filter(source=Origin.PUBLISHED).exists():
        return
    with (files("scoring.demo") / "zhytomyr-2003-2007.csv").open("rb") as file:
        table = pd.read_csv(file, index_col="name")
    codes = [invented_code(_FIRST_PLACEHOLDER + at) for at in range(len(table))]
    for code, name in zip(codes, table.index, strict=True):
        Enterprise(edrpou=code, name=name, region_id=_REGION, origin=Origin.PUBLISHED).save()
    cohort = Cohort.of(regions=[_REGION], sectors=["10", "11"])
    rating = Rating.objects.create(
        name="Харчова промисловість Житомирщини, 2003–2007 (за статтею О. В. Мінінчук, 2009)",
        name_en="Zhytomyr's food industry, 2003–2007 (from the paper by O. V. Mininchuk, 2009)",
        methodology=find_methodology("potential"),
        limits=cohort.to_json(),
        years=list(map(int, table.columns)),
        source=Origin.PUBLISHED,
    )
    results = [_year(rating.methodology, int(y), codes, table[y].to_numpy()) for y in table.columns]
    switch_to(rating, cohort, results)
    publish_rating(rating=rating)


def _year(methodology: Methodology, year: int, codes: list[str], scores: Floats) -> YearResult:
    method, rows = methodology.method, blank_rows(len(codes))
    rows["key"], rows["score"], rows["region"] = keys_of(codes), scores, _REGION
    rows["place"] = rows["best"] = rows["worst"] = ranking.places(method, scores)
    rows["peers"], rows["peer_place"], rows["peer_count"] = WHOLE, rows["place"], len(rows)
    rows["grade"] = ranking.classes(method, scores)
    fingerprint = hashlib.sha256(rows.tobytes()).hexdigest()
    result = YearResult(methodology=methodology, year=year, fingerprint=fingerprint)
    store(result, rows, np.full((len(method.items), len(codes)), np.nan), {})
    return result
