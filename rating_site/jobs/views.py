from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from rating_site.accounts.access import signed_in

from . import queue
from .attempt import title_of
from .models import Status
from .queue import jobs_of, progress_text


@require_safe
def job(request: HttpRequest, job_id: int) -> HttpResponse:
    """Shows progress, and leads on to the outcome."""
    job = get_object_or_404(jobs_of(signed_in(request)), pk=job_id)
    state = {"finished": job.is_finished, "share": job.share_done(), "text": progress_text(job)}
    if request.GET.get("format") == "json":
        return JsonResponse(state)
    if job.status == Status.DONE and job.path:
        return redirect(job.path)
    return render(request, "jobs/job.html", {"job": job, "title": title_of(job), "state": state})


@require_POST
def cancel(request: HttpRequest, job_id: int) -> HttpResponse:
    job = get_object_or_404(jobs_of(user := signed_in(request)), pk=job_id)
    queue.cancel(job, user=user)
    return redirect(job)


@require_POST
def retry(request: HttpRequest, job_id: int) -> HttpResponse:
    job = get_object_or_404(jobs_of(user := signed_in(request)), pk=job_id)
    queue.retry(job, user=user)
    return redirect(job)
