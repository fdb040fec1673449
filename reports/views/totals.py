import io

from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase

from scoring.visibility import show

from ..exports.csv_file import write_csv
from ..exports.files import CONTENT_TYPES, file_name
from ..exports.totals_sheet import totals_sheet
from ..exports.turns import turn_of
from ..exports.xlsx_file import write_xlsx
from ..tables.selection import Selection
from .exports import export_page

_WRITERS = {"csv": write_csv, "xlsx": write_xlsx}


@export_page
def totals_export(request: HttpRequest, id: int, format: str) -> HttpResponseBase:
    selection = Selection.of(show(request.user, id, request.GET.get("edition")), request.GET)
    if format not in _WRITERS or not selection.shown.has_statements:
        raise Http404
    with turn_of(request.user):
        _WRITERS[format](totals_sheet(selection), file := io.BytesIO())
    file.seek(0)
    name = f"totals-{file_name(selection, format)}"
    return FileResponse(file, as_attachment=True, filename=name, content_type=CONTENT_TYPES[format])
