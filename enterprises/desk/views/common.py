import codecs
import csv
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from rating_site.language import say
from rating_site.messages import UserError
from rating_site.parameters import whole_number

from ..review import Batch


@contextmanager
def telling_errors(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        messages.error(request, say(error.message))


def ticked_drafts(request: HttpRequest) -> dict[int, int]:
    """The version that the user saw, by draft id."""
    pairs = (text.partition(":") for text in request.POST.getlist("drafts"))
    return {whole_number(draft): whole_number(version) for draft, _colon, version in pairs}


def tell_of_batch(request: HttpRequest, batch: Batch, done: str) -> None:
    if batch.done:
        messages.success(request, done.format(count=len(batch.done)))
    for draft, reason in batch.failed:
        messages.error(request, f"{draft}: {say(reason)}")


def csv_download(name: str, rows: Iterable[Sequence[str]]) -> HttpResponse:
    """As Ukrainian Excel reads it. Users' text must have gone through `rating_site.cells`."""
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Cache-Control": "no-store"}
    response = HttpResponse(codecs.BOM_UTF8, "text/csv; charset=utf-8", headers=headers)
    csv.writer(response, delimiter=";").writerows(rows)
    return response
