from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import password_validation
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core.access import ROLE_RIGHTS, Role
from core.models import Branch, Library, Logo
from formats.errors import FormatError
from formats.pictures import read_picture

from .base import Fieldsets, RecordForm

_NEW_PASSWORD = forms.PasswordInput({"autocomplete": "new-password"})
_LARGEST_LOGO = (720, 240)  # 300 dots to the inch, at the size that letters print it
_LIBRARY_FIELDSETS = (
    (_("Letterhead"), ("name", "address", "email", "phone", "signature", "new_logo", "no_logo", "paper", "window")),
    (
        _("Claims"),
        (
            "claim_after_days",
            "second_claim_days",
            "third_claim_days",
            "later_claim_days",
            "most_claims",
            "review_after_days",
        ),
    ),
    (_("Orders"), ("currency", "order_delivery_days")),
    (_("Items"), ("label_size", "barcode_prefix")),
    (_("Catalogue"), ("catalogue_url", "catalogue_index", "catalogue_schema")),
    (_("Each night"), ("nightly_claims", "nightly_reminders")),
)


class LibraryForm(RecordForm):
    new_logo = forms.FileField(
        label=_("Logo"), required=False, help_text=_("A PNG or JPEG picture. It heads the letters made from now on.")
    )
    no_logo = forms.BooleanField(label=_("Remove the present logo"), required=False)
    fieldsets = _LIBRARY_FIELDSETS

    class Meta:
        model = Library
        fields = [name for _legend, names in _LIBRARY_FIELDSETS for name in names if not name.endswith("_logo")]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.logo_id:
            del self.fields["no_logo"]

    def clean_new_logo(self) -> Logo | None:
        upload = self.cleaned_data["new_logo"]
        if not upload:
            return None
        try:
            picture = read_picture(upload.read(), _LARGEST_LOGO)
        except FormatError as error:
            raise forms.ValidationError(str(error)) from error
        return Logo(png=picture.png, width=picture.width, height=picture.height)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if data.get("new_logo") or data.get("no_logo"):
            self.instance.logo = data.get("new_logo")
        return data


class BranchForm(RecordForm):
    class Meta:
        model = Branch
        fields = ["name", "address"]


class AccountForm(RecordForm):
    new_password = forms.CharField(
        label=_("Password"), strip=False, widget=_NEW_PASSWORD, help_text=_("At least 10 characters.")
    )

    class Meta:
        model = User
        fields = ["username", "email"]
        help_texts = {"username": "", "email": _("For resetting a forgotten password.")}

    def clean_new_password(self) -> str:
        if password := self.cleaned_data["new_password"]:
            password_validation.validate_password(password, self.instance)
            self.instance.set_password(password)
        return password


class FirstStartForm(AccountForm):
    library = forms.CharField(label=_("Library name"), max_length=200)
    field_order = ["library", "username", "new_password", "email"]


class StaffForm(AccountForm):
    roles = forms.MultipleChoiceField(
        label=_("Roles"),
        choices=[(role, format_lazy("{}: {}", role.label, ROLE_RIGHTS[role])) for role in Role],
        widget=forms.CheckboxSelectMultiple({"class": "stack"}),
    )
    branches = forms.ModelMultipleChoiceField(
        Branch.objects.all(),
        label=_("Only these branches"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none ticked, they work for every branch."),
    )
    fieldsets = (
        (_("Account"), ("username", "email", "new_password", "is_active")),
        (_("Rights"), ("roles", "branches")),
    )

    class Meta(AccountForm.Meta):
        fields = ["username", "email", "is_active"]
        labels = {"is_active": _("May sign in")}
        help_texts = {**AccountForm.Meta.help_texts, "is_active": ""}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["new_password"].required = False
            self.fields["new_password"].help_text = _("Leave empty to keep the present one.")
        if settings.SIGN_ON:
            self._allow_for_sign_on(settings.SIGN_ON.passwords_off)

    def _allow_for_sign_on(self, passwords_off: bool) -> None:
        self.fields["email"].help_text = _("Single sign-on finds the account by this address the first time.")
        if not self.instance.pk:
            self.instance.set_unusable_password()
            self.fields["new_password"].required = False
        if passwords_off:
            del self.fields["new_password"]
        elif not self.instance.has_usable_password():
            self.fields["new_password"].help_text = _("At least 10 characters. Leave empty for single sign-on only.")

    def clean_email(self) -> str:
        email = self.cleaned_data["email"]
        if not settings.SIGN_ON or (self.instance.pk and email == self.instance.email):
            return email
        has_password = self.instance.has_usable_password() or self.data.get("new_password")
        if not email and (settings.SIGN_ON.passwords_off or not has_password):
            raise forms.ValidationError(_("With no password, single sign-on needs this address to find the account."))
        other = User.objects.filter(email__iexact=email).exclude(pk=self.instance.pk).first()
        if email and other:
            message = _("{name} has that address, and single sign-on could not tell the two apart.")
            raise forms.ValidationError(message.format(name=other))
        return email

    def stored_values(self) -> dict[str, Any]:
        staff = getattr(self.instance, "staff", None)
        default = [Role.ADMINISTRATOR if self.instance.is_superuser else Role.READ]
        branches = sorted(staff.branches.values_list("pk", flat=True)) if staff else []
        return super().stored_values() | {"roles": staff.roles if staff else default, "branches": branches}

    def stored_in_words(self, name: str) -> str:
        stored = self.stored_values()
        if name == "roles":
            return ", ".join(str(Role(role).label) for role in stored["roles"])
        if name == "branches":
            return ", ".join(map(str, Branch.objects.filter(pk__in=stored["branches"]))) or str(_("every branch"))
        return super().stored_in_words(name)


class SignInForm(Fieldsets, AuthenticationForm):
    workstation = forms.CharField(
        label=_("Desk"), max_length=100, required=False, help_text=_("Recorded with your work. Optional.")
    )
