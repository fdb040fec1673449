from django.db import models
from django.urls import reverse

from rating_site.jobs.models import Job
from scoring.models import Edition, Run


class Export(models.Model):
    """A large file that a job makes. Everyone who asks for the same content shares it."""

    digest = models.CharField(max_length=32, primary_key=True)
    """Of everything that decides the content."""
    run = models.ForeignKey(Run, models.CASCADE, "+")
    edition = models.ForeignKey(Edition, models.CASCADE, "+", null=True)
    query = models.TextField(blank=True)
    """The table's filters, search and order."""
    format = models.CharField(max_length=4)
    language = models.CharField(max_length=2)
    hidden = models.CharField(max_length=32, blank=True, default="", db_default="")
    """A digest of the hidden enterprises that it leaves out. Empty when it leaves out none."""
    job = models.ForeignKey(Job, models.CASCADE, "+")

    def __str__(self) -> str:
        return f"{self.digest}.{self.format}"

    def get_absolute_url(self) -> str:
        return reverse("export", args=[self.digest])
