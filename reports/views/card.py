from django.http import Http404, HttpRequest, HttpResponse

from enterprises.desk.permissions import can_file_for
from enterprises.models import Filing
from rating_site.accounts.models import User
from rating_site.parameters import is_code

from ..card.card import card_of
from .common import reading_page
from .sharing import Content, shared_response


@reading_page
def enterprise(request: HttpRequest, edrpou: str) -> HttpResponse:
    if not is_code(edrpou):
        raise Http404
    user = request.user
    may_file = isinstance(user, User) and can_file_for(user=user, edrpou=edrpou)

    def content(blank: HttpRequest) -> Content:
        card = card_of(user, edrpou, blank.GET)
        return "reports/enterprises/card.html", {
            "card": card,
            "enterprise": card.enterprise,
            "profile": card.profile,
            "condition": card.condition,
            "shown": card.profile and card.profile.selection.shown,
            "may_file": may_file,
        }

    filings = frozenset(Filing.objects.filter(enterprise=edrpou).values_list("pk", "changed_at"))
    return shared_response(request, (may_file, filings), content)
