"""Who may call what. A handler that declares no access is closed to everyone."""

from dataclasses import dataclass

from django.utils.translation import gettext
from rest_framework.exceptions import NotAuthenticated, PermissionDenied
from rest_framework.request import Request

from rating_site.accounts.access import can_read, has_role
from rating_site.accounts.models import Role

from .models import Scope, Token


@dataclass(frozen=True)
class Access:
    role: Role | None
    """None: anyone signed in, and everyone when PUBLIC_RATINGS is set."""
    scope: Scope = Scope.READ

    def check(self, request: Request) -> None:
        if not request.user.is_authenticated and (self.role or not can_read(request.user)):
            raise NotAuthenticated(gettext("Sign in, or send a token: Authorization: Bearer …"))
        if self.role and not has_role(request.user, self.role):
            message = gettext("This needs the role “{role}” or a higher one.")
            raise PermissionDenied(message.format(role=self.role.label))
        check_scope(request, self.scope)


def check_scope(request: Request, scope: Scope) -> None:
    if isinstance(request.auth, Token) and scope not in request.auth.scopes:
        message = gettext("This needs a token with the scope “{scope}”.")
        raise PermissionDenied(message.format(scope=scope.value), "insufficient_scope")


READERS = Access(None)
SIGNED_IN = Access(Role.VIEWER)
ACCOUNTANTS = Access(Role.ACCOUNTANT)
FILING = Access(Role.ACCOUNTANT, Scope.FILINGS)
REVIEWING = Access(Role.ANALYST, Scope.FILINGS)
RATING = Access(Role.ANALYST, Scope.RATINGS)
ANALYSTS = Access(Role.ANALYST)
INVITING = Access(Role.ADMINISTRATOR, Scope.USERS)
