"""The stored versions of methods."""

import json
from typing import Any

from django.db import IntegrityError, connection, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy
from django.utils.translation import gettext_noop as _

from rating_site.accounts import audit
from rating_site.accounts.access import Visitor
from rating_site.accounts.models import User
from rating_site.messages import UserError, excerpt

from .engine.declaration import Method
from .engine.library import builtin_methods, suppliable_ids
from .models import Edition, Methodology

QUESTIONS = (
    (
        gettext_lazy("Who leads in a sector or region?"),
        gettext_lazy(
            "Start here. Enterprises are compared with each other, so a score is relative."
        ),
        ("potential", "express-sector"),
    ),
    (
        gettext_lazy("Is this enterprise financially sound?"),
        gettext_lazy(
            "These check against norms, so they work for one enterprise and across sectors."
        ),
        ("comprehensive", "express", "points"),
    ),
    (
        gettext_lazy("Who may be heading for trouble?"),
        gettext_lazy(
            "The first is fitted on Ukrainian statements, and the others are classic models. Take "
            "a result as a reason to look closer, not a verdict."
        ),
        ("risk", "altman-general", "altman-private", "springate"),
    ),
    (
        gettext_lazy("Who would attract an investor?"),
        gettext_lazy("Property, stability, liquidity, profit and activity in one score."),
        ("investment", "investment-1998"),
    ),
    (
        gettext_lazy("What if management and staff count too?"),
        gettext_lazy(
            "Adds a questionnaire on the manager, motivation and market to the statements."
        ),
        ("fuzzy",),
    ),
    (
        gettext_lazy("Who is the largest, or improving?"),
        gettext_lazy("Size alone, or an enterprise against its own past."),
        ("size", "dynamics"),
    ),
    (
        gettext_lazy("What is simplest to explain?"),
        gettext_lazy(
            "Nine common ratios with no norms, which a reader can check in a spreadsheet."
        ),
        ("places", "distance"),
    ),
)


def latest_versions() -> QuerySet[Methodology]:
    newer = Methodology.objects.filter(slug=OuterRef("slug"), version__gt=OuterRef("version"))
    return Methodology.objects.filter(~Exists(newer))


def all_methodologies() -> list[Methodology]:
    """The latest version of each, with the built-in ones as this release declares them."""
    found = list(latest_versions())
    stored = {methodology.slug: methodology for methodology in found}
    for method in builtin_methods().values():
        held = stored.get(method.id)
        if not held or (held.builtin and held.fingerprint != method.fingerprint):
            stored[method.id] = _add_builtin(method, held)
    return sorted(stored.values(), key=lambda each: (not each.builtin, each.slug))


def sync_builtins(**_: Any) -> None:
    if Methodology._meta.db_table in connection.introspection.table_names():
        all_methodologies()


def find_methodology(slug: str, version: int | None = None) -> Methodology:
    latest = {methodology.slug: methodology for methodology in all_methodologies()}
    found = latest.get(slug)
    if found and version is not None:
        found = Methodology.objects.filter(slug=slug, version=version).first()
    if not found:
        template = _("There is no method “{name}”. Choose one of: {methods}.")
        name = excerpt(slug if version is None else f"{slug} v{version}")
        raise UserError(template, name=name, methods=", ".join(latest))
    return found


@transaction.atomic
def save_version(*, method: Method, user: User | None) -> Methodology:
    """The next version of a user's method, or its latest if nothing differs."""
    latest = Methodology.objects.filter(slug=method.id).first()
    if latest and latest.fingerprint == method.fingerprint:
        return latest
    if method.id in builtin_methods() and (not latest or latest.builtin):
        template = _("“{name}” is a built-in method. Give your copy another id.")
        raise UserError(template, name=method.id)
    try:
        saved = _add_version(method, latest, author=user)
    except IntegrityError as error:
        raise UserError(_("Somebody has just saved another version. Try again.")) from error
    template, path = _("Saved version {version} of method {name}"), saved.get_absolute_url()
    audit.record(user, "method.save", template, path, version=saved.version, name=method.id)
    return saved


def suppliable_figures(*, stored_methods: bool = True) -> set[str]:
    stored = Methodology.objects.filter(builtin=False) if stored_methods else ()
    return suppliable_ids(*builtin_methods().values(), *(each.method for each in stored))


def _add_builtin(method: Method, latest: Methodology | None) -> Methodology:
    try:
        return _add_version(method, latest, builtin=True)
    except IntegrityError:  # Another process added it first.
        return Methodology.objects.filter(slug=method.id).latest("version")


@transaction.atomic
def _add_version(method: Method, latest: Methodology | None, **fields: Any) -> Methodology:
    return Methodology.objects.create(
        slug=method.id,
        version=latest.version + 1 if latest else 1,
        declaration=json.dumps(method.to_json(), ensure_ascii=False),
        fingerprint=method.fingerprint,
        **fields,
    )


def in_guide_order() -> list[Methodology]:
    """The latest version of each: the built-in ones as the guide lists them, then users' own."""
    return sorted(all_methodologies(), key=_place_in_guide)


def visible_versions(visitor: Visitor) -> QuerySet[Methodology]:
    """The public sees a version of a user's method once a published rating uses it."""
    versions = Methodology.objects.all()
    if visitor.is_authenticated:
        return versions
    is_published = Exists(Edition.objects.filter(run__methodology=OuterRef("pk")))
    return versions.filter(Q(builtin=True) | is_published)


def visible_methodologies(visitor: Visitor) -> list[Methodology]:
    """The latest visible version of each."""
    latest = in_guide_order()
    if visitor.is_authenticated:
        return latest
    public = {each.slug: each for each in visible_versions(visitor).order_by("version")}
    return [public[each.slug] for each in latest if each.slug in public]


def _place_in_guide(methodology: Methodology) -> int:
    slugs = [slug for _question, _advice, answers in QUESTIONS for slug in answers]
    return slugs.index(methodology.slug) if methodology.slug in slugs else len(slugs)


def latest_methods() -> list[Method]:
    return [methodology.method for methodology in all_methodologies()]
