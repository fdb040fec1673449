from .environment import ASSETS_DIR, DEBUG, PACKAGE_DIR, switch

PUBLIC_RATINGS = switch("PUBLIC_RATINGS")

INSTALLED_APPS = [
    "rating_site",
    "rating_site.accounts",
    "rating_site.jobs",
    "rating_site.security",
    "rating_site.api",
    "enterprises",
    "enterprises.desk",
    "scoring",
    "reports",
    "reports.defence",
    "reports.exports",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "corsheaders",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "rating_site.security.middleware.health_first",
    "rating_site.security.middleware.known_hosts_only",
    "django.middleware.security.SecurityMiddleware",
    "corsheaders.middleware.CorsMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "rating_site.logs.log_requests",
    "rating_site.compression.CompressionMiddleware",
    "rating_site.language.LanguageMiddleware",
    "rating_site.security.middleware.GuardMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "scoring.middleware.WithdrawalMiddleware",
]
ROOT_URLCONF = "rating_site.urls"
WSGI_APPLICATION = "rating_site.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "rating_site.accounts.access.context",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "rating_site.templatetags.formats",
                "rating_site.templatetags.navigation",
                "enterprises.templatetags.names",
            ],
        },
    }
]
FORM_RENDERER = "rating_site.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # So that no collectstatic step is needed.
WHITENOISE_AUTOREFRESH = DEBUG

LANGUAGE_CODE = "uk"
LANGUAGES = [("uk", "Українська"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
TIME_ZONE = "Europe/Kyiv"

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "home"
SUPPLIABLE_FIGURES = "scoring.methodologies.suppliable_figures"
