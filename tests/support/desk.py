"""An accountant with an invented enterprise, and the steps that they take on the site."""

from dataclasses import replace

from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.mail.backends.base import BaseEmailBackend
from django.db import connection
from django.test.utils import CaptureQueriesContext

from enterprises.desk.models import Draft
from enterprises.models import Enterprise, Filing, Upload
from enterprises.statements.packing import unpack

from .jobs import finish_jobs
from .statement_files import CODE, as_csv, small, wide_rows


class RefusingMail(BaseEmailBackend):
    def send_messages(self, email_messages):
        raise ConnectionRefusedError


def assigned(client, *codes):
    client.user.enterprises.add(*(Enterprise.objects.get_or_create(pk=code)[0] for code in codes))
    return client


def table(changes=None, **header):
    """A small form as a CSV file, with some of this year's lines changed."""
    filed = small()
    return as_csv(wide_rows(replace(filed, current=filed.current | (changes or {}), **header)))


def lost_minus(**header):
    return table({1420: 30.7, 1495: 29.7}, **header)


def send(client, *contents, name="statement.csv"):
    """Upload, confirm if asked to, and give the report page."""
    page = offer(client, *contents, name=name)
    return decide(client, page, "confirm") if page.context["upload"].is_held else page


def offer(client, *contents, name="statement.csv"):
    """Upload, let the job run, and give the page that follows."""
    files = [SimpleUploadedFile(name, content) for content in contents]
    return follow_job(client, client.post("/uploads/", {"files": files}))


def decide(client, preview, step, fields=None):
    held = preview.context["upload"]
    fields = {"step": step, "seen": held.job_id, **(fields or {})}
    return follow_job(client, client.post(held.get_absolute_url(), fields))


def follow_job(client, response):
    assert response.url.startswith("/jobs/")
    finish_jobs()
    report = client.get(response.url, follow=True)
    assert report.context["upload"] == Upload.objects.first()
    return report


def drafted(client, content=None):
    send(client, content or table())
    return Draft.objects.filter(author=client.user).first()


def edit(client, draft, **fields):
    return _post(client, draft, draft.get_absolute_url(), fields)


def step(client, draft, name, **fields):
    return _post(client, draft, f"{draft.get_absolute_url()}step/", {"step": name, **fields})


def _post(client, draft, path, fields):
    draft.refresh_from_db()
    response = client.post(path, {"version": draft.version, **fields}, follow=True)
    draft.refresh_from_db()
    return response


def submitted(client, content=None):
    step(client, draft := drafted(client, content), "submit")
    assert draft.status == "submitted"
    return draft


def filing(year=2022):
    return Filing.objects.get(enterprise_id=CODE, year=year, is_current=True)


def lines(year=2022):
    return unpack(bytes(filing(year).current))


def queries(client, path):
    with CaptureQueriesContext(connection) as captured:
        assert client.get(path).status_code == 200
    return len(captured)
