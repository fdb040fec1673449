from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from rating_site.accounts.models import Role


class Scope(models.TextChoices):
    """What a token may do. Its user's role is checked as well, on every request."""

    READ = "read", _("Read")
    FILINGS = "filings", _("Upload and review statements")
    RATINGS = "ratings", _("Create and publish ratings")
    USERS = "users", _("Invite accountants")


LEAST_ROLE = {
    Scope.READ: Role.VIEWER,
    Scope.FILINGS: Role.ACCOUNTANT,
    Scope.RATINGS: Role.ANALYST,
    Scope.USERS: Role.ADMINISTRATOR,
}


class Token(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    """SHA-256 of the secret, which is random and long, so needs no slow hash."""
    ending = models.CharField(max_length=4)
    """The secret's last characters, by which its owner can tell it from the others."""
    scopes = models.JSONField()
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()

    @property
    def scope_names(self) -> list[str]:
        return [str(Scope(scope).label) for scope in self.scopes]


class Receipt(models.Model):
    """The answer to a request that had an idempotency key."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "+", db_index=False)
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    """Of the request."""
    answer = models.TextField(blank=True)
    """JSON."""
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_receipt_per_key")]

    def __str__(self) -> str:
        return self.key
