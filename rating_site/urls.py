from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path, re_path
from django.views.i18n import set_language

from . import views
from .api.endpoint import NoSuchRoute

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("language/", login_not_required(set_language), name="set-language"),
    path(f"scripts/plotly-{views.PLOTLY_VERSION}.js", views.plotly_script, name="plotly"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("reports.api.urls")),
    re_path(r"^api/", NoSuchRoute.as_view()),
    path("", include("rating_site.accounts.urls")),
    path("", include("rating_site.jobs.urls")),
    path("", include("enterprises.desk.urls")),
    path("", include("enterprises.register.urls")),
    path("", include("scoring.urls")),
    path("", include("reports.urls")),
]
