import io
from typing import Any

from django.utils.translation import gettext

from enterprises.models import Origin
from enterprises.register.entries import take_entries
from enterprises.uploads import keep_file, start_upload
from rating_site import commands
from rating_site.jobs.running import run_to_end
from scoring.demo.invention import invent
from scoring.demo.published import load_published
from scoring.demo.region import REGION, settle
from scoring.engine.cohort import Cohort
from scoring.methodologies import find_methodology
from scoring.models import Rating
from scoring.ratings import create_rating, delete_rating
from scoring.regional import start_regional_rating

ENTERPRISES = 360
FIRST_CODE = 9_980_000
NAME_ENDING = ": invented enterprises"
METHODS = ("altman-private", "comprehensive", "express", "potential")


class Command(commands.Command):
    help = "Loads a published table and invented enterprises, with ratings. Safe to repeat."

    def handle(self, *args: Any, **options: Any) -> None:
        load_published()
        rated = Rating.objects.filter(source=Origin.INVENTED, name_en__endswith=NAME_ENDING)
        for interrupted in rated.filter(editions=None):
            delete_rating(rating=interrupted)
        missing = [slug for slug in METHODS if not rated.filter(methodology__slug=slug).exists()]
        if not missing:
            return
        self.tell(gettext("Loading the demo…"))
        table, entries = settle(invent(ENTERPRISES, first_code=FIRST_CODE))
        file = keep_file("invented-enterprises.csv", io.BytesIO(table.to_csv(index=False).encode()))
        run_to_end(start_upload([file], user=None, invented=True))
        take_entries(entries, None)
        _wait_for(start_regional_rating(region=REGION, source=Origin.INVENTED, publish=True))
        for slug in missing:
            methodology = find_methodology(slug)
            rating = create_rating(
                methodology=methodology,
                cohort=Cohort(),
                name=f"{methodology.method.name.uk}: вигадані підприємства",
                name_en=methodology.method.name.en + NAME_ENDING,
                source=Origin.INVENTED,
                publish=True,
            )
            _wait_for(rating)


def _wait_for(rating: Rating) -> None:
    assert rating.job
    run_to_end(rating.job)
