from django.urls import path
from django.utils.translation import gettext_lazy as _

from .forms.setup import BranchForm
from .long_runs import show_long_run
from .views import accounts, languages, setup, titles

urlpatterns = [
    path("login/", accounts.SignIn.as_view(), name="login"),
    path("logout/", accounts.sign_out, name="logout"),
    path("language/", languages.choose_language, name="language"),
    path("start/<token>/", accounts.first_start, name="first_start"),
    path("password/", accounts.change_password, name="password_change"),
    path("password/reset/", accounts.reset_password, name="password_reset"),
    path("password/reset/sent/", accounts.reset_sent, name="password_reset_done"),
    path("password/reset/<uidb64>/<token>/", accounts.reset_confirm, name="password_reset_confirm"),
    path("choices/<kind>/", titles.choices, name="choices"),
    path("titles/", titles.Titles.view(), name="titles"),
    path("titles/add/", titles.edit_title, name="title_add"),
    path("titles/<int:pk>/", titles.show_title, name="title"),
    path("titles/<int:pk>/edit/", titles.edit_title, name="title_edit"),
    path("setup/", setup.edit_library, name="library"),
    path("setup/staff/", setup.StaffList.view(), name="staff"),
    path("setup/staff/add/", setup.edit_staff, name="staff_add"),
    path("setup/staff/<int:pk>/", setup.edit_staff, name="staff_edit"),
    path("working/<int:pk>/", show_long_run, name="long_run"),
    path("setup/staff/<int:pk>/unlock/", setup.unlock_staff, name="staff_unlock"),
    *setup.setup_table("branches", _("Branches"), BranchForm, ["name", "address"]),
]
