from django.urls import path
from django.utils.translation import gettext_lazy as _

from core.views.setup import setup_table

from . import views
from .forms import LogTypeForm

urlpatterns = [
    path("log/", views.Log.view(), name="log"),
    path("log/note/", views.write_note, name="note_add"),
    path("log/note/<kind>/<int:pk>/", views.write_note, name="note_on"),
    path("messages/", views.show_messages, name="messages"),
    path("messages/to-come/", views.show_messages, {"coming": True}, name="messages_to_come"),
    path("messages/handle/", views.handle_messages, name="messages_handle"),
    *setup_table(
        "log_types",
        _("Log types"),
        LogTypeForm,
        ["code", "description", "logged", "manual"],
        _("Which actions are logged, and which types staff may add by hand. A change here is itself logged."),
    ),
]
