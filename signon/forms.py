from core.forms.base import Form
from core.forms.setup import SignInForm


class DeskForm(Form):
    """What is left of the sign-in form when the provider asks for the rest."""

    workstation = SignInForm.base_fields["workstation"]
