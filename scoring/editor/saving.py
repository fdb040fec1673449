"""Saves a draft without overwriting what its author has not seen."""

from django.db import transaction
from django.utils.translation import gettext_noop as _

from rating_site.accounts.models import User
from rating_site.messages import UserError

from ..engine.declaration import Method
from ..methodologies import save_version
from ..models import Methodology


def latest_number(slug: str) -> int:
    """0 for an id that no method has."""
    versions = Methodology.objects.filter(slug=slug).values_list("version", flat=True)
    return versions.first() or 0


@transaction.atomic
def save_draft(*, method: Method, seen: int, user: User) -> Methodology:
    """`seen` is the latest version that the author knows of: 0 for a new method."""
    latest = Methodology.objects.select_for_update().filter(slug=method.id).first()
    is_repeat = latest and not latest.builtin and latest.fingerprint == method.fingerprint
    if latest and latest.version != seen and not is_repeat:
        if not seen:
            raise UserError(
                _("Another method has the id “{name}”. Choose another."), name=method.id
            )
        template = _(
            "Version {version} was saved while you were editing, and yours does not have its "
            "changes. Press “Save” again to make yours the latest anyway."
        )
        raise UserError(template, version=latest.version)
    return save_version(method=method, user=user)
