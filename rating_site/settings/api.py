"""The REST API and its OpenAPI schema."""

from django.core.exceptions import ImproperlyConfigured

from .environment import names, number, origin

API_RATE_LIMIT = int(number("API_RATE_LIMIT", 6000, least=0))
"""Requests a minute from one user or address. 0: no limit."""

try:
    CORS_ALLOWED_ORIGINS = list(map(origin, names("CORS_ORIGINS")))
except ValueError:
    raise ImproperlyConfigured(
        "CORS_ORIGINS must list addresses like https://portal.example, with commas between."
    ) from None
# Cookies are never allowed across origins: such a page sends a token, or reads as the public.
CORS_URLS_REGEX = r"^/api/v1/(?!tokens/|docs/)"
CORS_ALLOW_HEADERS = ["authorization", "content-type", "idempotency-key", "if-none-match", "prefer"]
CORS_EXPOSE_HEADERS = [
    "Content-Disposition", "ETag", "Idempotent-Replayed", "Ignored-Parameters", "Location",
    "Retry-After",
]  # fmt: skip

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "rating_site.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rating_site.api.permissions.Nobody"],
    "DEFAULT_PARSER_CLASSES": ["rating_site.api.formats.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rating_site.api.formats.JsonRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "rating_site.api.formats.AlwaysJson",
    "DEFAULT_SCHEMA_CLASS": "rating_site.api.schema.Schema",
    "EXCEPTION_HANDLER": "rating_site.api.errors.error_response",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Enterprise rating API",
    "DESCRIPTION": (
        "Ratings of Ukrainian enterprises, and the statements behind them. "
        "Amounts are in thousands of hryvnias. A list gives `results`, and `next` until it ends."
    ),
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
}
