from django.contrib.auth.views import LogoutView
from django.urls import path

from . import passwords, views

urlpatterns = [
    path("accounts/login/", views.SignInView.as_view(), name="login"),
    path("accounts/logout/", LogoutView.as_view(), name="logout"),
    path("accounts/", views.account, name="account"),
    path("accounts/password/", passwords.ChangeView.as_view(), name="password_change"),
    path("accounts/reset/", passwords.reset, name="password_reset"),
    path(
        "accounts/reset/<uidb64>/<token>/",
        passwords.SetView.as_view(),
        name="password_reset_confirm",
    ),
    path("users/", views.users, name="users"),
    path("users/invite/", views.invitation, name="invitation"),
    path("users/<int:user_id>/", views.user, name="user"),
    path("users/<int:user_id>/link/", views.password_link, name="user-link"),
    path("audit/", views.audit_trail, name="audit"),
]
