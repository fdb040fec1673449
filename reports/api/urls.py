from django.urls import path, re_path

from rating_site import parameters  # noqa: F401  Registers the converter of codes.
from rating_site.api import description, pages
from rating_site.api.endpoint import NoSuchRoute

from . import (
    checks,
    collecting,
    drafts,
    editions,
    enterprises,
    explanations,
    filings,
    index,
    jobs,
    ratings,
    reference,
    scores,
    supplements,
    taking_back,
    uploads,
)

_RATING = "ratings/<int:rating_id>"
_SCORE = f"{_RATING}/scores/<edrpou_digits:edrpou>/<int:year>"
_ENTERPRISE = "enterprises/<edrpou_digits:edrpou>"
_REVISION = f"{_ENTERPRISE}/filings/<int:year>/revisions/<int:revision>"
_CONFLICTS = "uploads/<int:upload_id>/conflicts"
_FILE = "uploads/<int:upload_id>/files/<int:file_id>"
_DRAFT = "drafts/<int:draft_id>"

_ROUTES = {
    "ratings": ("ratings/", ratings.Ratings),
    "regional": ("ratings/regional/", ratings.Regional),
    "rating": (f"{_RATING}/", ratings.OneRating),
    "recompute": (f"{_RATING}/recompute/", ratings.Recompute),
    "scores": (f"{_RATING}/scores/", scores.Scores),
    "scores-csv": (f"{_RATING}/scores.csv", scores.ScoresCsv),
    "score": (f"{_SCORE}/", explanations.ScoreDetail),
    "change": (f"{_SCORE}/change/", explanations.Change),
    "what-if": (f"{_SCORE}/what-if/", explanations.WhatIf),
    "suggestions": (f"{_SCORE}/suggestions/", explanations.Suggestions),
    "publish": (f"{_RATING}/publish/", editions.Publish),
    "editions": (f"{_RATING}/editions/", editions.Editions),
    "edition": (f"{_RATING}/editions/<int:number>/", editions.OneEdition),
    "verify": (f"{_RATING}/editions/<int:number>/verify/", editions.Verify),
    "withdraw-edition": (f"{_RATING}/editions/<int:number>/withdraw/", editions.Withdraw),
    "all-editions": ("editions/", editions.AllEditions),
    "moves": (f"{_RATING}/moves/", editions.Moves),
    "agreement": (f"{_RATING}/agreement/", checks.Agreement),
    "soundness": (f"{_RATING}/soundness/", checks.Soundness),
    "backtest": (f"{_RATING}/backtest/", checks.Backtest),
    "enterprises": ("enterprises/", enterprises.Enterprises),
    "enterprise": (f"{_ENTERPRISE}/", enterprises.OneEnterprise),
    "enterprise-scores": (f"{_ENTERPRISE}/scores/", enterprises.EnterpriseScores),
    "filings": (f"{_ENTERPRISE}/filings/", filings.Filings),
    "all-filings": ("filings/", filings.AllFilings),
    "restore": (f"{_REVISION}/restore/", taking_back.Restore),
    "withdraw-filing": (f"{_REVISION}/withdraw/", taking_back.Withdraw),
    "uploads": ("uploads/", uploads.Uploads),
    "upload": ("uploads/<int:upload_id>/", uploads.OneUpload),
    "report": ("uploads/<int:upload_id>/report/", uploads.Report),
    "confirm": ("uploads/<int:upload_id>/confirm/", uploads.Confirm),
    "undo": ("uploads/<int:upload_id>/undo/", taking_back.Undo),
    "conflicts": (f"{_CONFLICTS}/", taking_back.Conflicts),
    "settle": (f"{_CONFLICTS}/<int:conflict_id>/settle/", taking_back.Settle),
    "file": (f"{_FILE}/", uploads.Original),
    "answer": (f"{_FILE}/answer/", uploads.Answer),
    "drafts": ("drafts/", drafts.Drafts),
    "draft": (f"{_DRAFT}/", drafts.OneDraft),
    "submit": (f"{_DRAFT}/submit/", drafts.Submit),
    "withdraw": (f"{_DRAFT}/withdraw/", drafts.Withdraw),
    "accept": (f"{_DRAFT}/accept/", drafts.Accept),
    "return": (f"{_DRAFT}/return/", drafts.Return),
    "update-base": (f"{_DRAFT}/update-base/", drafts.UpdateBase),
    "discard": (f"{_DRAFT}/discard/", drafts.Discard),
    "supplements": ("supplements/", supplements.Supplements),
    "invitations": ("invitations/", collecting.Invitations),
    "invitation-links": ("invitations/links/", collecting.Links),
    "collections": ("collections/", collecting.Collections),
    "collection": ("collections/<int:year>/", collecting.OneCollection),
    "expected": ("collections/<int:year>/enterprises/", collecting.Filers),
    "remind": ("collections/<int:year>/remind/", collecting.Remind),
    "objections": ("objections/", collecting.Objections),
    "objection": ("objections/<int:objection_id>/", collecting.OneObjection),
    "objection-answer": ("objections/<int:objection_id>/answer/", collecting.AnswerObjection),
    "jobs": ("jobs/", jobs.Jobs),
    "job": ("jobs/<int:job_id>/", jobs.OneJob),
    "cancel": ("jobs/<int:job_id>/cancel/", jobs.Cancel),
    "retry": ("jobs/<int:job_id>/retry/", jobs.Retry),
    "methods": ("methods/", reference.Methods),
    "method": ("methods/<slug:slug>/", reference.OneMethod),
    "sectors": ("sectors/", reference.Sectors),
    "regions": ("regions/", reference.Regions),
    "territories": ("territories/", reference.Territories),
    "index": ("", index.Index),
    "schema": ("schema/", description.OpenApi),
}

urlpatterns = [
    *(path(route, view.as_view(), name=f"api-{name}") for name, (route, view) in _ROUTES.items()),
    path("docs/", description.docs, name="api-docs"),
    path("tokens/", pages.tokens, name="tokens"),
    path("tokens/<int:token_id>/revoke/", pages.revoke, name="token-revoke"),
    re_path("", NoSuchRoute.as_view()),
]
