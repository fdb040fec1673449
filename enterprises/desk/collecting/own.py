"""What an accountant needs to know of each enterprise that is assigned to them."""

from dataclasses import dataclass

from rating_site.accounts.models import User

from ...models import Enterprise
from ..models import Collection, Draft, Objection, State
from ..permissions import drafts_of
from .objections import Place, objections_of, places_of
from .progress import Filer, filers_of


@dataclass(frozen=True)
class Own:
    enterprise: Enterprise
    filers: list[Filer]
    """For the latest year that is being collected, and for earlier ones that it still owes."""
    returned: list[Draft]
    place: Place | None
    objections: list[Objection]

    @property
    def may_object(self) -> bool:
        return self.place is not None and all(each.answered_at for each in self.objections)


def own_enterprises(user: User) -> list[Own]:
    """Those that need something done come first."""
    if not (enterprises := list(user.enterprises.order_by("sort_key", "pk"))):
        return []
    filers = [
        filer
        for age, collection in enumerate(Collection.objects.all()[:2])
        for filer in filers_of(collection, user)
        if filer.owes or not age
    ]
    returned = list(drafts_of(user=user).filter(author=user, status=State.RETURNED))
    places = places_of([enterprise.pk for enterprise in enterprises], user)
    objections = list(objections_of(user).filter(author=user))
    found = [
        Own(
            each,
            [filer for filer in filers if filer.enterprise == each],
            [draft for draft in returned if draft.edrpou == each.pk],
            places.get(each.pk),
            [objection for objection in objections if objection.enterprise_id == each.pk],
        )
        for each in enterprises
    ]
    return sorted(found, key=lambda own: (not own.returned, not any(f.owes for f in own.filers)))
