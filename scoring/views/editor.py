"""One page, posted to itself by every button."""

from dataclasses import dataclass, field
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.models import Role
from rating_site.language import say
from rating_site.messages import UserError

from ..editor import changes
from ..editor.form import MethodForm
from ..editor.page import doubts, page_context
from ..editor.saving import latest_number, save_draft
from ..editor.sheet import Row, copy_of, read_sheet, sheet_of
from ..editor.trial import TrialForm
from ..engine.declaration import Method
from ..engine.library import DEFAULT_METHOD, MAX_FILE_BYTES, read_method
from ..engine.validation import DeclarationError
from ..methodologies import find_methodology
from ..models import Methodology
from .methods import asked_version

_CHECKING = ("check", "preview", "save")


@dataclass
class Editor:
    request: HttpRequest
    original: Methodology
    """What the preview compares with, and what a new version follows."""
    is_new: bool
    shown: dict[str, Any] = field(default_factory=dict)

    def open(self, sheet: Row) -> HttpResponse:
        if not changes.has_room(sheet):
            said = gettext("The method is too large for the editor. Change it as a file.")
            messages.error(self.request, said)
            return redirect(self.original)
        draft = MethodForm(sheet | {"seen": latest_number(self.original.slug)})
        draft.forget_faults()
        return self._page(draft, TrialForm())

    def respond(self) -> HttpResponse:
        sheet = read_sheet(self.request.POST)
        action = sheet.get("action", "check")
        if not self.is_new:
            sheet["id"] = self.original.slug
        if action == "readings":
            return self._readings(MethodForm(sheet))
        changes.follow_renames(sheet)
        trial = TrialForm(self.request.POST)
        if action in _CHECKING:
            return self._check(MethodForm(sheet), trial, action)
        try:
            focus = changes.apply(sheet, action)
        except UserError as error:
            self.shown["refusal"], focus = say(error.message), "verdict"
        (draft := MethodForm(sheet)).forget_faults()
        return self._page(draft, trial, focus)

    def _check(self, draft: MethodForm, trial: TrialForm, action: str) -> HttpResponse:
        if not (method := draft.check()):
            return self._page(draft, trial, "verdict")
        self.shown["doubts"] = list(doubts(method))
        if action == "save":
            return self._save(draft, method) or self._page(draft, trial, "verdict")
        if action == "check":
            self.shown["is_sound"] = True
            return self._page(draft, trial, "verdict")
        try:
            if trial.is_valid():
                self.shown["preview"] = trial.run(self.original.method, method)
        except UserError as error:
            trial.add_error(None, say(error.message))
        return self._page(draft, trial, "preview")

    def _save(self, draft: MethodForm, method: Method) -> HttpResponse | None:
        latest, known = latest_number(method.id), draft.sheet.get("seen")
        seen = 0 if self.is_new else latest if known == str(latest) else -1
        try:
            saved = save_draft(method=method, seen=seen, user=signed_in(self.request))
        except UserError as error:
            draft.head.add_error("id" if self.is_new else None, say(error.message))
            draft.sheet["seen"] = latest
            return None
        if saved.version == latest:
            messages.info(self.request, gettext("Nothing has changed, so no version was added."))
        else:
            said = gettext("Version {version} is saved. Existing ratings keep their version.")
            messages.success(self.request, said.format(version=saved.version))
        for doubt in [*self.shown["doubts"], *(d for f in draft.formulas for d in f.doubts)]:
            messages.warning(self.request, doubt)
        return redirect(saved)

    def _readings(self, draft: MethodForm) -> HttpResponse:
        """What stands under each formula, for the page to show while it is typed."""
        template = "scoring/editor/reading.html"
        readings = [render_to_string(template, {"formula": each}) for each in draft.formulas]
        return JsonResponse({"readings": readings})

    def _page(self, draft: MethodForm, trial: TrialForm, focus: str = "") -> HttpResponse:
        path = reverse("method-copy" if self.is_new else "method-edit", args=[self.original.slug])
        context = {
            "original": self.original,
            "is_new": self.is_new,
            "address": f"{path}?version={self.original.version}",
            "trial": trial,
            **self.shown,
            **page_context(draft, focus),
        }
        return render(self.request, "scoring/editor/page.html", context)


def _taken_ids() -> set[str]:
    return set(Methodology.objects.values_list("slug", flat=True))


@requires(Role.ANALYST)
@require_http_methods(["GET", "HEAD", "POST"])
def copy(request: HttpRequest, slug: str) -> HttpResponse:
    editor = Editor(request, asked_version(request, slug), is_new=True)
    if request.method == "POST":
        return editor.respond()
    return editor.open(copy_of(editor.original.method, _taken_ids()))


@requires(Role.ANALYST)
@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: HttpRequest, slug: str) -> HttpResponse:
    editor = Editor(request, asked_version(request, slug), is_new=False)
    if editor.original.builtin:
        raise Http404
    if request.method == "POST":
        return editor.respond()
    return editor.open(sheet_of(editor.original.method))


@requires(Role.ANALYST)
@require_http_methods(["GET", "HEAD", "POST"])
def import_file(request: HttpRequest) -> HttpResponse:
    """Opens the file in the editor. Nothing is stored until it is saved there."""
    faults = []
    if file := request.FILES.get("file"):
        try:
            return _open_imported(request, read_method(file.read(MAX_FILE_BYTES + 1)))
        except DeclarationError as error:
            faults = [say(fault.located()) for fault in error.faults[:20]]
        except UserError as error:
            faults = [say(error.message)]
    elif request.method == "POST":
        faults = [gettext("Choose a file.")]
    return render(request, "scoring/import.html", {"faults": faults})


def _open_imported(request: HttpRequest, method: Method) -> HttpResponse:
    held = Methodology.objects.filter(slug=method.id).first()
    editor = Editor(request, held or find_methodology(DEFAULT_METHOD), not held or held.builtin)
    editor.shown["is_imported"] = True
    return editor.open(copy_of(method, _taken_ids()) if held and held.builtin else sheet_of(method))
