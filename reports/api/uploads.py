"""Sending files, and reading what became of them."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from enterprises.desk import intake, preview
from enterprises.desk.permissions import drafts_of, files_of, uploads_of
from enterprises.desk.transitions import ConflictError
from enterprises.models import Outcome, ReportLine, StoredFile, Upload
from rating_site.accounts.access import signed_in
from rating_site.api.access import ACCOUNTANTS, FILING, REVIEWING
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import as_conflict
from rating_site.api.fields import Body, year_field
from rating_site.api.paging import PageQuery, page_of
from rating_site.language import say
from rating_site.messages import Message

from .answers import Data, address, job_of
from .runs import Query
from .shapes import desk as shapes
from .shapes.common import Job


class Answers(Body):
    """For files that leave these open. An answer never overrides what a file says."""

    year = year_field(required=False)
    edrpou = serializers.CharField(required=False, max_length=20)
    decimal = serializers.ChoiceField([",", "."], required=False, help_text="The decimal mark.")


class NewUpload(Answers):
    file = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True),
        min_length=1,
        help_text="Repeat the field to send several.",
    )
    dry_run = serializers.BooleanField(
        required=False, help_text="For analysts: hold the upload, and tell what it would change."
    )


class ReportQuery(PageQuery):
    outcome = serializers.ChoiceField(Outcome.values, required=False)


class Uploads(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("list_uploads", ACCOUNTANTS, shapes.UploadPage, query=PageQuery)
    def get(self, request: Request, query: Query) -> shapes.UploadPage:
        """Your own, from the latest. Analysts see everyone's."""
        page, following = page_of(request, query, _uploads(request))
        return shapes.UploadPage(results=[_upload(request, each) for each in page], next=following)

    @operation("upload_files", FILING, Job, status=202, body=NewUpload)
    def post(self, request: Request, body: Mapping[str, Any]) -> Job:
        """An analyst's statements are stored as accepted. An accountant's become drafts."""
        user, hold = signed_in(request), body.get("dry_run", False)
        if hold:
            REVIEWING.check(request)
        job = intake.upload_files(files=body["file"], user=user, answers=body, hold=hold)
        return job_of(request, job)


class OneUpload(Endpoint):
    @operation("read_upload", ACCOUNTANTS, shapes.UploadDetail)
    def get(self, request: Request, upload_id: int) -> shapes.UploadDetail:
        """Its counts, its open questions and its drafts."""
        upload = get_object_or_404(_uploads(request), pk=upload_id)
        questions = [
            {"file": asked.file.pk, "asks": asked.asks, "message": _said(asked.lines[0])}
            for asked in intake.open_questions(upload=upload)
        ]
        drafts = drafts_of(user=request.user).filter(uploads=upload).values_list("pk", flat=True)
        return shapes.UploadDetail(
            **_upload(request, upload), questions=questions, drafts=drafts, preview=upload.preview
        )

    @operation("discard_upload", REVIEWING, status=204, errors=[409])
    def delete(self, request: Request, upload_id: int) -> None:
        """Drops a held upload of your own."""
        upload = get_object_or_404(_uploads(request), pk=upload_id)
        with as_conflict():
            preview.discard(upload=upload, user=signed_in(request))


class Confirm(Endpoint):
    @operation("confirm_upload", REVIEWING, Job, status=202, errors=[409])
    def post(self, request: Request, upload_id: int) -> Job:
        """Stores a held upload of your own."""
        upload = get_object_or_404(_uploads(request), pk=upload_id)
        with as_conflict():
            return job_of(request, preview.confirm(upload=upload, user=signed_in(request)))


class Report(Endpoint):
    @operation("read_report", ACCOUNTANTS, shapes.ReportPage, query=ReportQuery)
    def get(self, request: Request, upload_id: int, query: Query) -> shapes.ReportPage:
        """A line for each unread file, refused row, changed filing, conflict and problem."""
        lines = get_object_or_404(uploads_of(user=request.user), pk=upload_id).lines.all()
        if "outcome" in query:
            lines = lines.filter(outcome=query["outcome"])
        page, following = page_of(request, query, lines, ["id"])
        results = [vars(line) | {"message": _said(line)} for line in page]
        return shapes.ReportPage(results=results, next=following)


class Original(Endpoint):
    @operation("download_file", ACCOUNTANTS, bytes, status=(200, "application/octet-stream"))
    def get(self, request: Request, upload_id: int, file_id: int) -> FileResponse:
        """The original, as it was sent."""
        file = _file(request, upload_id, file_id)
        return FileResponse(
            file.path.open("rb"),
            as_attachment=True,
            filename=file.name,
            content_type="application/octet-stream",
            headers={"ETag": f'"{file.sha256}"'},
        )


class Answer(Endpoint):
    @operation("answer_question", FILING, Job, status=202, body=Answers, example={"year": 2024})
    def post(self, request: Request, upload_id: int, file_id: int, body: Mapping[str, Any]) -> Job:
        """Reads the file again with the answer, as a new upload."""
        file, user = _file(request, upload_id, file_id), signed_in(request)
        with as_conflict(ConflictError):
            return job_of(request, intake.answer_question(file=file, user=user, answers=body))


def _uploads(request: Request) -> QuerySet[Upload]:
    uploads = uploads_of(user=request.user)
    return uploads.select_related("job", "created_by").prefetch_related("files")


def _file(request: Request, upload_id: int, file_id: int) -> StoredFile:
    return get_object_or_404(files_of(user=request.user), upload_id=upload_id, pk=file_id)


def _said(line: ReportLine) -> str:
    return say(Message.from_json(line.message))


def _upload(request: Request, upload: Upload) -> Data:
    job = upload.job
    result = job.result if job else None
    return {
        "id": upload.pk,
        "url": address(request, "upload", upload.pk),
        "created_at": upload.created_at,
        "created_by": upload.created_by.username if upload.created_by else None,
        "job": job_of(request, job) if job else None,
        "counts": result and {name: count for name, count in result.items() if name != "upload"},
        "held": upload.is_held,
        "undone_at": upload.undone_at,
        "files": [
            vars(file) | {"url": address(request, "file", upload.pk, file.pk)}
            for file in upload.files.all()
        ],
        "report_url": address(request, "report", upload.pk),
    }
