"""What an analyst does with a rating."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from django.db import transaction
from django.utils.translation import gettext_noop as _

from enterprises.models import Origin
from rating_site.accounts import audit
from rating_site.accounts.models import User
from rating_site.jobs import queue
from rating_site.jobs.models import Job, Status
from rating_site.messages import UserError

from .engine.cohort import Cohort
from .labels import default_name
from .models import Edition, Methodology, Rating, Run, YearResult
from .results.compute import run_fingerprint
from .results.inputs import current_filings
from .results.peers import mixes_divisions
from .years import years_filed


def default_source() -> Origin:
    """Invented enterprises are rated only while there are no real ones, and never beside them."""
    real, invented = (current_filings(Cohort(), invented=each) for each in (False, True))
    return Origin.FILED if real.exists() or not invented.exists() else Origin.INVENTED


def nothing_to_rate() -> UserError:
    return UserError(_("No filing matches the chosen enterprises and years."))


@transaction.atomic
def create_rating(
    *,
    methodology: Methodology,
    cohort: Cohort,
    years: Iterable[int] = (),
    name: str = "",
    name_en: str = "",
    source: str = "",
    user: User | None = None,
    publish: bool = False,
    is_regional: bool = False,
) -> Rating:
    """Its `job` computes it. With no `years`, it takes every year that is filed, now or later."""
    source, years = source or default_source(), sorted(set(years))
    filed = years_filed(cohort, source)
    if not filed or (years and not set(years) & set(filed)):
        raise nothing_to_rate()
    if not name:
        name, name_en = (default_name(methodology, cohort, code) for code in ("uk", "en"))
    rating = Rating.objects.create(
        name=name,
        name_en=name_en,
        methodology=methodology,
        limits=cohort.to_json(),
        years=years,
        source=source,
        created_by=user,
        is_regional=is_regional,
    )
    _record(user, "rating.create", _("Created rating “{name}”"), rating)
    rating.job = start_computing(rating=rating, user=user, publish=publish)
    return rating


@transaction.atomic
def start_computing(
    *, rating: Rating, user: User | None = None, publish: bool = False, only_stale: bool = False
) -> Job:
    """The job that is already computing it, or a new one."""
    rating = locked(rating.pk)
    _refuse_if_archived(rating)
    if rating.source == Origin.PUBLISHED:
        raise UserError(_("These scores have no statements behind them, so cannot be computed."))
    if not rating.job or rating.job.is_finished:
        payload = {"rating": rating.pk, "publish": publish, "only_stale": only_stale}
        path = f"{rating.get_absolute_url()}?edition=draft"
        rating.job = queue.enqueue("rating", payload, user=user, path=path)
        rating.save(update_fields=["job"])
    return rating.job


@transaction.atomic
def publish_rating(*, rating: Rating, user: User | None = None, fingerprint: str = "") -> Edition:
    """Freeze the last complete run. Pass the `fingerprint` of the run that the user looked at."""
    rating = locked(rating.pk)
    _refuse_if_archived(rating)
    if not rating.run:
        raise UserError(_("The rating has not been computed yet."))
    if fingerprint and fingerprint != rating.run.fingerprint:
        raise UserError(_("The rating has been computed again since you opened it. Look again."))
    if rating.edition and rating.edition.run.fingerprint == rating.run.fingerprint:
        return rating.edition
    number = rating.next_number
    rating.edition = edition = Edition.objects.create(
        rating=rating, number=number, run=rating.run, published_by=user
    )
    rating.save(update_fields=["edition"])
    template, path = _("Published edition {number} of “{name}”"), edition.get_absolute_url()
    audit.record(user, "rating.publish", template, path, number=number, name=rating.name)
    return edition


@transaction.atomic
def rename_rating(*, rating: Rating, name: str, name_en: str = "", user: User | None) -> None:
    rating.name, rating.name_en = name, name_en
    rating.save(update_fields=["name", "name_en"])
    _record(user, "rating.rename", _("Renamed a rating to “{name}”"), rating)


@transaction.atomic
def delete_rating(*, rating: Rating, user: User | None = None) -> None:
    if rating.job:
        queue.cancel(rating.job)  # First, because a job locks its own row before the rating's.
    rating = locked(rating.pk)
    if rating.last_edition:
        raise UserError(_("A published rating cannot be deleted."))
    audit.record(user, "rating.delete", _("Deleted rating “{name}”"), name=rating.name)
    rating.delete()


def switch_to(rating: Rating, cohort: Cohort, results: Collection[YearResult]) -> Run:
    """Make these results the ones that readers see. Call it with the rating locked."""
    fingerprint = run_fingerprint(results)
    if rating.run and rating.run.fingerprint == fingerprint:
        return rating.run
    rating.run = run = Run.objects.create(
        rating=rating,
        methodology=rating.methodology,
        limits=cohort.to_json(),
        fingerprint=fingerprint,
    )
    run.results.set(results)
    rating.save(update_fields=["run"])
    return run


def _refuse_if_archived(rating: Rating) -> None:
    if rating.archived_at:
        raise UserError(_("The rating is archived. Take it out of the archive first."))


def locked(rating_id: int) -> Rating:
    if rating := Rating.objects.select_for_update(no_key=True).filter(pk=rating_id).first():
        return rating
    raise UserError(_("The rating has been deleted."))


def _record(user: User | None, action: str, template: str, rating: Rating) -> None:
    audit.record(user, action, template, rating.get_absolute_url(), name=rating.name)


def find_rating(rating_id: int) -> Rating:
    if rating := Rating.objects.filter(pk=rating_id).first():
        return rating
    raise UserError(_("There is no rating {id}."), id=rating_id)


def has_unpublished_run(rating: Rating) -> bool:
    published = rating.edition.run.fingerprint if rating.edition else ""
    return rating.run is not None and rating.run.fingerprint != published


@dataclass
class Condition:
    rating: Rating

    @property
    def is_computing(self) -> bool:
        return self.rating.job is not None and not self.rating.job.is_finished

    @property
    def has_stopped(self) -> bool:
        job = self.rating.job
        return job is not None and job.status in (Status.FAILED, Status.CANCELLED)

    @property
    def has_draft(self) -> bool:
        return has_unpublished_run(self.rating)

    @cached_property
    def results(self) -> list[YearResult]:
        return list(self.rating.run.results.all()) if self.rating.run else []

    @property
    def empty_years(self) -> list[int]:
        """Asked for, but with nobody rated."""
        asked = {*self.rating.years, *(result.year for result in self.results)}
        rated = {result.year for result in self.results if result.rated}
        return sorted(asked - rated) if self.results else []

    @cached_property
    def newer_method(self) -> Methodology | None:
        used = self.rating.methodology
        return Methodology.objects.filter(slug=used.slug, version__gt=used.version).first()

    @cached_property
    def mixes_sectors(self) -> bool:
        if not self.rating.methodology.method.one_sector:
            return False
        return any(map(mixes_divisions, self.results))

    @property
    def is_emptied(self) -> bool:
        """It was computed, and then every filing that it read was taken back."""
        job = self.rating.job
        return not self.rating.run and job is not None and job.status == Status.DONE

    @property
    def repeats_withdrawn(self) -> bool:
        run, withdrawn = self.rating.run, self.rating.editions.exclude(withdrawn_at=None)
        return run is not None and withdrawn.filter(run__fingerprint=run.fingerprint).exists()
