"""The list of one's filings, and the page on which a draft is corrected and reviewed."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.models import Role
from rating_site.language import say
from rating_site.messages import UserError
from rating_site.parameters import page_of, whole_number

from ...statements.catalogue import LINES, Kind
from .. import drafts, review
from ..collecting.own import own_enterprises
from ..difference import entry_changes, header_facts, statement_changes, supplied_changes
from ..entries import CELLS, HEADER, Cell, entries_of
from ..findings import cause_key, check_draft, current_filing, findings_of, is_stale
from ..forms import HeaderForm, StartForm
from ..models import Draft, State
from ..permissions import drafts_of, files_of
from ..sheet import decimal_mark, sheets, totals_json
from ..transitions import ConflictError
from .common import tell_of_batch, telling_errors, ticked_drafts

STEPS = {
    "submit": review.submit_draft,
    "withdraw": review.withdraw_draft,
    "discard": drafts.discard_draft,
    "update": drafts.update_base,
    "accept": review.accept_draft,
    "publish": review.submit_and_accept,
}


@requires(Role.ACCOUNTANT)
@require_http_methods(["GET", "HEAD", "POST"])
def draft_list(request: HttpRequest) -> HttpResponse:
    user, sent = signed_in(request), request.method == "POST"
    form = StartForm(user, request.POST if sent else None)
    if form.is_valid():
        with telling_errors(request):
            return redirect(drafts.start_draft(user=user, **form.cleaned_data))
    own = drafts_of(user=user).filter(author=user).exclude(status=State.DISCARDED)
    context = {
        "form": form,
        "page": page_of(request, own),
        "enterprises": own_enterprises(user),
    }
    return render(request, "desk/drafts.html", context, status=400 if sent else 200)


@requires(Role.ACCOUNTANT)
@require_POST
def submit_several(request: HttpRequest) -> HttpResponse:
    with telling_errors(request):
        batch = review.submit_drafts(versions=ticked_drafts(request), user=signed_in(request))
        tell_of_batch(request, batch, _("Submitted: {count}."))
    return redirect("drafts")


@requires(Role.ACCOUNTANT)
@require_http_methods(["GET", "HEAD", "POST"])
def draft(request: HttpRequest, draft_id: int) -> HttpResponse:
    found = get_object_or_404(drafts_of(user=signed_in(request)), pk=draft_id)
    if request.method != "POST":
        return render(request, "desk/draft.html", _context(request, found))
    try:
        found = _save(request, found)
    except ConflictError as error:
        return _conflict(request, found, error)
    except UserError as error:
        messages.error(request, say(error.message))
        return redirect(found)
    with telling_errors(request):
        if key := request.POST.get("fix"):
            drafts.apply_cause(draft=found, user=signed_in(request), version=found.version, key=key)
            messages.success(request, _("The suggestion was applied and the draft saved."))
        elif request.POST.get("step") in STEPS:
            return _take_step(request, found, found.version)
        else:
            messages.success(request, _("The draft is saved."))
    return redirect(found)


@requires(Role.ACCOUNTANT)
@require_POST
def typed(request: HttpRequest, draft_id: int) -> HttpResponse:
    """Saves what has just been typed, while the page stays open."""
    found = get_object_or_404(drafts_of(user=signed_in(request)), pk=draft_id)
    try:
        return JsonResponse({"version": _save(request, found).version})
    except UserError as error:
        return JsonResponse({"error": say(error.message)}, status=409)


@requires(Role.ACCOUNTANT)
@require_POST
def step(request: HttpRequest, draft_id: int) -> HttpResponse:
    """Whatever changes a draft's state without editing it."""
    found = get_object_or_404(drafts_of(user=signed_in(request)), pk=draft_id)
    with telling_errors(request):
        return _take_step(request, found, whole_number(request.POST.get("version")))
    return redirect(found)


def _take_step(request: HttpRequest, draft: Draft, version: int) -> HttpResponse:
    user, name = signed_in(request), request.POST.get("step", "")
    if name == "return":
        comment = request.POST.get("comment", "")
        draft = review.return_draft(draft=draft, user=user, version=version, comment=comment)
    elif name in STEPS:
        draft = STEPS[name](draft=draft, user=user, version=version)
    if name in ("accept", "return", "discard"):
        messages.success(request, f"{draft}: {draft.get_status_display().lower()}.")
        return redirect("drafts" if name == "discard" else "review")
    return redirect(draft)


def _posted(request: HttpRequest) -> tuple[dict[str, str], dict[Cell, float | str]]:
    fields = request.POST.dict()
    header = {name: str(fields[name]) for name in HEADER if name in fields}
    return header, {CELLS[name]: str(text) for name, text in fields.items() if name in CELLS}


def _mark(request: HttpRequest) -> str:
    """That of the page which was filled in: the language may have been switched in another tab."""
    return "," if request.POST.get("decimal", decimal_mark()) == "," else "."


def _save(request: HttpRequest, draft: Draft) -> Draft:
    header, cells = _posted(request)
    return drafts.save_draft(
        draft=draft,
        user=signed_in(request),
        version=whole_number(request.POST.get("version")),
        header=header,
        cells=cells,
        decimal=_mark(request),
        confirm="confirm" in request.POST,
    )


def _conflict(request: HttpRequest, draft: Draft, error: ConflictError) -> HttpResponse:
    """What was typed is shown again, unsaved, with how it differs from what is saved."""
    messages.error(request, say(error.message))
    draft.refresh_from_db()
    saved = typed = draft.entries
    with telling_errors(request):
        typed = drafts.edited(saved, *_posted(request), _mark(request))
    if draft.is_editable:
        draft.entries = typed
    context = _context(request, draft) | {"unsaved": entry_changes(saved, typed)}
    return render(request, "desk/draft.html", context, status=409)


def _context(request: HttpRequest, draft: Draft) -> dict[str, Any]:
    user, current = signed_in(request), current_filing(draft.edrpou, draft.year)
    findings = findings_of(draft.filing.statement()) if draft.filing else check_draft(draft=draft)
    statement, base = findings.statement, draft.base.statement() if draft.base else None
    context: dict[str, Any] = {
        "draft": draft,
        "current": current,
        "originals": files_of(user=user).filter(drafts=draft),
        "supplied": supplied_changes(base.supplied if base else {}, statement.supplied),
    }
    if not current:
        context["is_stale"] = is_stale(draft, None)
    elif is_stale(draft, current):
        newer = supplied_changes(base.supplied if base else {}, current.supplied or {})
        if not draft.is_supplement:
            newer = statement_changes(base or statement, current.statement())
        context |= {"is_stale": True, "newer": newer}
    if draft.is_supplement:
        return context
    entries = draft.entries if draft.is_editable else entries_of(statement)
    causes = findings.causes if draft.is_live else []
    return context | {
        "statement": statement,
        "facts": header_facts(entries),
        "header": HeaderForm(initial=entries),
        "problems": [(p, p.line in LINES) for p in findings.problems],
        "causes": [(cause, cause_key(cause)) for cause in causes],
        "needs_confirming": any(p.level == "error" for p in draft.carried_problems()),
        "changes": statement_changes(base, statement) if base and base.forms else None,
        "sheets": sheets(entries, findings.problems, findings.last_year),
        "last_year": findings.last_year,
        "totals": totals_json(Kind(str(entries["kind"]))),
        "decimal": decimal_mark(),
    }
