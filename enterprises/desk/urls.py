from django.urls import path

from .views import (
    assignments,
    collections,
    drafts,
    filings,
    invitations,
    objections,
    review,
    state_archive,
    taking_back,
    uploads,
)

_REVISION = "enterprises/<slug:edrpou>/filings/<int:year>/revisions/<int:revision>"

urlpatterns = [
    path("uploads/", uploads.uploads, name="uploads"),
    path("uploads/archive/", state_archive.state_archive, name="state-archive"),
    path("uploads/<int:upload_id>/", uploads.upload, name="upload"),
    path("uploads/<int:upload_id>/undo/", taking_back.undo, name="upload-undo"),
    path("uploads/<int:upload_id>/conflicts/", taking_back.conflicts, name="upload-conflicts"),
    path("uploads/files/<int:file_id>/", uploads.original, name="original"),
    path("uploads/files/<int:file_id>/answer/", uploads.answer, name="answer"),
    path("uploads/templates/<slug:kind>.xlsx", uploads.blank, name="blank"),
    path("drafts/", drafts.draft_list, name="drafts"),
    path("drafts/submit/", drafts.submit_several, name="drafts-submit"),
    path("drafts/<int:draft_id>/", drafts.draft, name="draft"),
    path("drafts/<int:draft_id>/step/", drafts.step, name="draft-step"),
    path("drafts/<int:draft_id>/typed/", drafts.typed, name="draft-typed"),
    path("review/", review.queue, name="review"),
    path("review/objections/", objections.queue, name="objections"),
    path("enterprises/<slug:edrpou>/objection/", objections.objection, name="objection"),
    path("collections/", collections.collections, name="collections"),
    path("collections/<int:year>/", collections.collection, name="collection"),
    path("collections/<int:year>/remind/", collections.remind, name="collection-remind"),
    path("collections/<int:year>/contacts.csv", collections.contacts, name="collection-contacts"),
    path("users/invitations/", invitations.invitations, name="invitations"),
    path("users/invitations/links.csv", invitations.links, name="invitation-links"),
    path("users/<int:user_id>/enterprises/", assignments.assign, name="user-enterprises"),
    path("enterprises/<slug:edrpou>/filings/<int:year>/", filings.filing, name="filing"),
    path(f"{_REVISION}/restore/", taking_back.restore, name="filing-restore"),
    path(f"{_REVISION}/withdraw/", taking_back.withdraw, name="filing-withdraw"),
]
