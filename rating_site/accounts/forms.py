from django import forms
from django.utils.translation import gettext_lazy as _

from .invitations import MAX_DAYS, USUAL_DAYS
from .models import User

_DETAILS = ["first_name", "last_name", "email", "phone", "language"]
_LABELS = {"email": _("Email")}
_ROLES = _(
    "A viewer reads published ratings. An accountant also files for the enterprises assigned to "
    "them. An analyst also reviews, rates and publishes. An administrator also manages users."
)
_AREAS = {
    "": _("Anything"),
    "upload": _("Uploads"),
    "draft": _("Drafts and review"),
    "collection": _("Collecting"),
    "objection": _("Objections"),
    "rating": _("Ratings"),
    "method": _("Methods"),
    "user": _("Users"),
    "reference": _("Reference data"),
}


def days_field() -> forms.IntegerField:
    label = _("Days for which a link works")
    return forms.IntegerField(
        label=label, min_value=1, max_value=MAX_DAYS, initial=USUAL_DAYS, required=False
    )


class LinkForm(forms.Form):
    days = days_field()


class ProfileForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = _DETAILS
        labels = _LABELS


class InvitationForm(forms.ModelForm):  # type: ignore[type-arg]
    days = days_field()

    class Meta:
        model = User
        fields = ["username", *_DETAILS, "role"]
        labels = _LABELS
        help_texts = {"role": _ROLES, "username": _("Letters and digits, without spaces.")}

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        if User.objects.filter(username__iexact=name).exists():
            raise forms.ValidationError(_("This username is taken."))
        return name


class UserForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = [*_DETAILS, "role", "is_active"]
        labels = _LABELS | {"is_active": _("May sign in")}
        help_texts = {
            "role": _ROLES,
            "is_active": _("Untick to deactivate. Everything that they filed stays."),
        }


class ResetForm(forms.Form):
    email = forms.EmailField(
        label=_("Email"), max_length=254, widget=forms.EmailInput({"autocomplete": "email"})
    )


class AuditFilter(forms.Form):
    actor = forms.ModelChoiceField(
        User.objects.order_by("username"), label=_("Who"), required=False, empty_label=_("Anyone")
    )
    area = forms.ChoiceField(label=_("What"), required=False, choices=_AREAS)
    since = forms.DateField(
        label=_("From date"), required=False, widget=forms.DateInput({"type": "date"})
    )
    until = forms.DateField(
        label=_("To date"), required=False, widget=forms.DateInput({"type": "date"})
    )
