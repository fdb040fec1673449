"""Inviting many accountants at once."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.forms import LinkForm
from rating_site.accounts.invitations import USUAL_DAYS
from rating_site.accounts.mail import site_address
from rating_site.accounts.models import Role
from rating_site.cells import code_cell, inert
from rating_site.jobs.models import Job
from rating_site.language import say
from rating_site.messages import UserError

from ..collecting.forms import TableForm
from ..collecting.invitations import INVITE, invite_from_table, make_links, waiting_accountants
from .common import csv_download


@requires(Role.ADMINISTRATOR)
@require_http_methods(["GET", "HEAD", "POST"])
def invitations(request: HttpRequest) -> HttpResponse:
    form = TableForm(request.POST, request.FILES) if request.method == "POST" else TableForm()
    invited = None
    if form.is_valid():
        file, days = form.cleaned_data["file"], form.cleaned_data["days"] or USUAL_DAYS
        try:
            invited = invite_from_table(
                file=file, days=days, site=site_address(request), user=signed_in(request)
            )
        except UserError as error:
            form.add_error("file", say(error.message))
    links = LinkForm(auto_id="link_%s", initial={"days": request.POST.get("days") or USUAL_DAYS})
    return _page(request, form, links, invited=invited)


@requires(Role.ADMINISTRATOR)
@require_POST
def links(request: HttpRequest) -> HttpResponse:
    if not (form := LinkForm(request.POST, auto_id="link_%s")).is_valid():
        return _page(request, TableForm(), form)
    days = form.cleaned_data["days"] or USUAL_DAYS
    rows = [
        [
            code_cell(", ".join(each.pk for each in link.person.enterprises.all())),
            *map(inert, (link.person.get_full_name(), link.person.email, link.person.phone)),
            code_cell(link.person.username),
            link.url,
            link.until,
        ]
        for link in make_links(days=days, site=site_address(request), user=signed_in(request))
    ]
    contacts = [_("Accountant"), _("Email"), _("Phone"), _("Username")]
    headings = [_("ЄДРПОУ codes"), *contacts, _("Link"), _("Works until")]
    return csv_download("invitations.csv", [headings, *rows])


def _page(request: HttpRequest, form: TableForm, links: LinkForm, **more: object) -> HttpResponse:
    context = {
        "form": form,
        "links": links,
        "waiting": waiting_accountants().count(),
        "has_mail": settings.MAIL_IS_SET_UP,
        "job": Job.objects.filter(kind=INVITE).order_by("pk").last(),
    }
    status = 400 if form.errors or links.errors else 200
    return render(request, "desk/invitations.html", context | more, status=status)
