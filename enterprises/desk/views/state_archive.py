"""From the state's open-data archive to the regional rating, with one button."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_http_methods

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.models import Role
from rating_site.messages import UserError
from rating_site.upload_limits import MAX_ARCHIVE_BYTES, archive_ticket

from ...models import Region
from ...originals import remove_refused
from ...uploads import keep_file, start_upload
from .common import telling_errors


class ArchiveForm(forms.Form):
    region = forms.ModelChoiceField(
        Region.objects.all(), label=_("Region"), empty_label=_("Choose…")
    )
    publish = forms.BooleanField(
        label=_("Publish the regional rating as soon as it is computed"),
        required=False,
        initial=True,
    )


@requires(Role.ANALYST)
@require_http_methods(["GET", "HEAD", "POST"])
def state_archive(request: HttpRequest) -> HttpResponse:
    sent = request.method == "POST"
    form = ArchiveForm(request.POST if sent else None)
    if form.is_valid():
        asked = {"region": form.cleaned_data["region"].pk, "publish": form.cleaned_data["publish"]}
        with telling_errors(request):
            if not (files := request.FILES.getlist("files")):
                raise UserError(gettext_noop("Choose at least one file."))
            try:
                kept = [keep_file(file.name or "archive.zip", file) for file in files]
                return redirect(start_upload(kept, user=signed_in(request), rate=True, **asked))
            finally:
                remove_refused()
    context = {"form": form, "ticket": archive_ticket(), "limit": MAX_ARCHIVE_BYTES}
    return render(request, "desk/state_archive.html", context, status=400 if sent else 200)
