from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from enterprises.desk.permissions import can_file_for
from rating_site.accounts.models import User

from ..card.card import card_of
from .common import reading_page


@reading_page
def enterprise(request: HttpRequest, edrpou: str) -> HttpResponse:
    card, user = card_of(request.user, edrpou, request.GET), request.user
    context = {
        "card": card,
        "enterprise": card.enterprise,
        "profile": card.profile,
        "condition": card.condition,
        "shown": card.profile and card.profile.selection.shown,
        "may_file": isinstance(user, User) and can_file_for(user=user, edrpou=edrpou),
    }
    return render(request, "reports/enterprises/card.html", context)
