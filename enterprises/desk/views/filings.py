"""An accepted filing: its figures for any reader, and its papers for those entitled."""

from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from rating_site.accounts.access import Visitor, readers
from rating_site.parameters import is_code, whole_number

from ...models import Filing, Source
from ...statements.catalogue import LINES
from ..difference import header_facts, statement_changes, supplied_changes
from ..entries import entries_of
from ..findings import Findings
from ..permissions import can_file_for, drafts_of, files_of, filings_of
from ..sheet import sheets


@readers
@require_safe
def filing(request: HttpRequest, edrpou: str, year: int) -> HttpResponse:
    if not is_code(edrpou):
        raise Http404
    found = filings_of(user=request.user, edrpou=edrpou).select_related("accepted_by")
    visible = list(found.order_by("year", "revision"))
    # The public sees what editions rated, whatever has become of it since.
    latest = {f.year: f for f in visible if f.is_current or not request.user.is_authenticated}
    revisions = {filing.revision: filing for filing in visible if filing.year == year}
    asked, may_file = request.GET.get("revision"), can_file_for(user=request.user, edrpou=edrpou)
    usual = latest.get(year) or (revisions[max(revisions)] if revisions and may_file else None)
    if not (shown := revisions.get(whole_number(asked)) if asked else usual):
        if request.user.is_authenticated:
            raise Http404
        return redirect_to_login(request.get_full_path())
    earlier = revisions.get(shown.replaces or 0)
    context = _figures(shown, earlier, latest.get(year - 1)) | {
        "revisions": list(revisions.values())[::-1],
        "latest": latest.get(year),
        "years": sorted({*latest, year}),
    }
    if may_file:
        context |= _papers(request.user, shown, earlier)
    return render(request, "desk/filing.html", context)


def _figures(filing: Filing, earlier: Filing | None, last_year: Filing | None) -> dict[str, Any]:
    statement = filing.statement()
    findings = Findings(statement, last_year.statement() if last_year else None)
    return {
        "filing": filing,
        "statement": statement,
        "facts": header_facts(entries_of(statement)),
        "problems": [(p, p.line in LINES) for p in findings.problems],
        "causes": [(cause, "") for cause in findings.causes],
        "changes": statement_changes(earlier.statement(), statement) if earlier else None,
        "sheets": sheets(entries_of(statement), findings.problems, findings.last_year),
        "last_year": findings.last_year,
    }


def _papers(user: Visitor, filing: Filing, earlier: Filing | None) -> dict[str, Any]:
    is_imported = filing.source == Source.FILE
    brought = Q(upload=filing.upload_id) if is_imported else Q(drafts__filing=filing)
    return {
        "may_correct": True,
        "originals": files_of(user=user).filter(brought).distinct(),
        "source": drafts_of(user=user).filter(filing=filing).last(),
        "supplied": supplied_changes((earlier and earlier.supplied) or {}, filing.supplied or {}),
    }
