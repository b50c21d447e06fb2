"""The form that edits a title."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.models import Title
from formats.errors import FormatError
from formats.identifiers import read_isbn, read_issn

from .base import RecordForm
from .fields import SearchedChoice


class TitleForm(RecordForm):
    fieldsets: Any = (
        (_("Title"), ("name", "subtitle", "part", "variant_names", "author", "publisher")),
        (_("Identifiers"), ("issn", "other_issns", "isbn", "catalogue_id")),
        (_("More"), ("claim_window_days", "continues")),
    )

    class Meta:
        model = Title
        fields = [
            "name", "subtitle", "part", "author", "publisher", "issn", "other_issns", "isbn", "catalogue_id",
            "claim_window_days", "continues", "variant_names",
        ]  # fmt: skip
        field_classes = {"continues": SearchedChoice}

    def clean(self) -> dict[str, object]:
        data = super().clean()
        readers = {
            "issn": read_issn,
            "isbn": read_isbn,
            "other_issns": lambda text: " ".join(map(read_issn, text.split())),
        }
        # A catalogue's faulty ISSN may stay until someone touches it.
        for name in readers.keys() & data.keys() & set(self.changed_data):
            try:
                data[name] = readers[name](data[name])
            except FormatError as error:
                self.add_error(name, forms.ValidationError(str(error)))
        return data
