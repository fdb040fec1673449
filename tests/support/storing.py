"""Small invented tables, imported by the real job, and what is stored of them."""

import io

from django.utils import timezone

from enterprises.desk.drafts import save_draft, start_draft
from enterprises.desk.review import submit_and_accept
from enterprises.models import Filing, Upload
from enterprises.statements.packing import unpack
from enterprises.undoing import start_undo
from enterprises.uploads import keep_file, start_upload
from rating_site.accounts.models import User
from rating_site.jobs.models import Job
from rating_site.jobs.running import run_to_end
from rating_site.language import say
from rating_site.messages import Message

from .jobs import finish_jobs
from .statement_files import CODE

_HEADER = "edrpou,name,kved,region,year,employees,1010,1165,1400,1420,1615,2000,2050"


def row(code=CODE, year=2022, revenue=900, cost=820, name="ТОВ «Калина»", region="18"):
    return f"{code},{name},10.51,{region},{year},12,400,100,50,250,200,{revenue},{cost}"


def csv_of(*rows, header=_HEADER):
    return "\n".join([header, *rows]).encode()


def imported(*contents, user=None, **payload):
    files = [keep_file(f"table-{n}.csv", io.BytesIO(c)) for n, c in enumerate(contents)]
    job = run_to_end(start_upload(files, user=user, **payload))
    return Upload.objects.get(pk=job.result["upload"])


def undone(upload):
    counts = run_to_end(start_undo(upload=upload, user=None)).result
    upload.refresh_from_db()
    return {name: count for name, count in counts.items() if count and name != "upload"}


def by_hand(cells, year=2022, **header):
    user = User.objects.get_or_create(username="analyst", role="analyst")[0]
    draft = start_draft(user=user, edrpou=CODE, year=year)
    cells = {(line, False): value for line, value in cells.items()}
    draft = save_draft(draft=draft, user=user, version=draft.version, cells=cells, header=header)
    return submit_and_accept(draft=draft, user=user, version=draft.version).filing


def current(code=CODE, year=2022):
    return Filing.objects.filter(enterprise=code, year=year, is_current=True).first()


def figures(*lines, code=CODE, year=2022):
    stored = unpack(bytes(current(code, year).current))
    return [stored.get(line, 0) for line in lines]


def said(upload, outcome):
    lines = upload.lines.filter(outcome=outcome)
    return [(line.edrpou, say(Message.from_json(line.message))) for line in lines]


def refresh_ratings():
    Job.objects.filter(status="queued").update(not_before=timezone.now())
    finish_jobs()
