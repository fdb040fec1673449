import re

from django.core.exceptions import ImproperlyConfigured
from django.utils.functional import lazy

from .environment import DEBUG, PRODUCTION, env, generated_secret_key, names, number

_key = env.str("SECRET_KEY", "")
# People paste whole addresses, of which Django compares only the host.
_hosts = [re.sub(r"^https?://|(:[0-9]+)?/?$", "", host) for host in names("ALLOWED_HOSTS")]

if PRODUCTION:
    _needs = {
        "a SECRET_KEY of 50 or more random characters": len(_key) < 50 or len(set(_key)) < 5,
        "ALLOWED_HOSTS to name the site's hosts": not _hosts or "*" in _hosts,
        "DEBUG to be off": DEBUG,
    }
    if _unmet := [need for need, is_unmet in _needs.items() if is_unmet]:
        raise ImproperlyConfigured(f"PRODUCTION needs {' and '.join(_unmet)}.")

# Lazy, so that commands which need no database write nothing to DATA_DIR.
SECRET_KEY = _key or lazy(generated_secret_key, str)()
ALLOWED_HOSTS = _hosts or ["localhost", "127.0.0.1", "[::1]"]

TRUSTED_PROXY = env.str("TRUSTED_PROXY", "") or ("127.0.0.1" if PRODUCTION else "")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PRODUCTION
LANGUAGE_COOKIE_SECURE = SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = PRODUCTION
SECURE_HSTS_SECONDS = int(number("HSTS_SECONDS", 365 * 24 * 3600, least=0)) if PRODUCTION else 0

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly styles its charts inline.
        "img-src": ["'self'", "data:", "blob:"],  # It saves a chart as a picture through these.
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

AUTHENTICATION_BACKENDS = ["rating_site.security.sign_in.ThrottledBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}"}
    for name in (
        "UserAttributeSimilarityValidator",
        "MinimumLengthValidator",
        "CommonPasswordValidator",
        "NumericPasswordValidator",
    )
]

MAX_UPLOAD_BYTES = int(number("MAX_UPLOAD_MB", 200, least=1)) * 1024**2
DATA_UPLOAD_MAX_NUMBER_FILES = 500
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
