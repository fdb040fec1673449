"""Which enterprises an accountant files for."""

import re

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_noop as _

from rating_site.accounts import audit
from rating_site.accounts.models import Role, User
from rating_site.messages import UserError

from ..models import Enterprise
from .permissions import require
from .transitions import checked_code

MAX_CODES = 500


@transaction.atomic
def assign_enterprises(*, accountant: User, codes: str, user: User) -> list[Enterprise]:
    """An enterprise that has filed nothing yet is created, and gets its name when it does."""
    require(user, Role.ADMINISTRATOR)
    texts = re.findall(r"[^\s,;]+", codes)
    if not 0 < len(texts) <= MAX_CODES:
        raise UserError(_("Give from 1 to {limit} ЄДРПОУ codes."), limit=MAX_CODES)
    wanted = sorted({checked_code(text) for text in texts})
    enterprises = [Enterprise.objects.get_or_create(pk=code)[0] for code in wanted]
    accountant.enterprises.add(*enterprises)
    _record(user, "user.assign", _("Assigned {codes} to {name}"), accountant, ", ".join(wanted))
    return enterprises


@transaction.atomic
def unassign_enterprise(*, accountant: User, edrpou: str, user: User) -> None:
    require(user, Role.ADMINISTRATOR)
    if enterprise := accountant.enterprises.filter(pk=checked_code(edrpou)).first():
        accountant.enterprises.remove(enterprise)
        _record(user, "user.unassign", _("Took {codes} from {name}"), accountant, enterprise.pk)


def _record(user: User, action: str, template: str, accountant: User, codes: str) -> None:
    path = reverse("user", args=[accountant.pk])
    audit.record(user, action, template, path, codes=codes, name=accountant.username)
