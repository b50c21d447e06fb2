"""Loads a spreadsheet of the readers to whom issues are routed."""

from typing import Any

from django.db import models

from formats.spreadsheet.sheet import Column, Record
from routing.models import Reader
from routing.services.readers import check_absence, save_readers

from .sheet_import import SheetImport, own_values


class ReaderSheet(SheetImport):
    """A row is about the reader with its id or, if it has none, with its name and department."""

    kind = "readers"
    columns = (
        Column(
            "name", aliases="reader,full name,patron,member,nom,surname,last name,family name", example="Example, Alex"
        ),
        Column("first_name", aliases="given name,forename"),
        Column("id", "code", "code,reader id,patron id,barcode,staff number,card number", "R001"),
        Column("department", aliases="dept,unit,faculty,service,abteilung", example="Chemistry"),
        Column("email", aliases="e-mail,mail,email address", example="alex@library.example"),
        Column("away_until", "date"),
        Column("away_from", "date"),
        Column("room", "code", "office,room number"),
    )

    def begin(self, rows: list[dict[str, Any]]) -> None:
        for values in rows:
            values["name"] = ", ".join(filter(None, (values["name"], values.get("first_name"))))
        codes = [values["id"] for values in rows if "id" in values]
        names = [values["name"] for values in rows]
        readers = Reader.objects.filter(models.Q(code__in=codes) | models.Q(name__in=names))
        self.known = {reader.code or (reader.name, reader.department): reader for reader in readers}

    def take(self, record: Record) -> None:
        given = dict(record.values)
        if "id" in given:
            given["code"] = given["id"]
        values = own_values(Reader, given)
        key = values.get("code") or (values["name"], values.get("department", ""))
        self.once(key, record)
        reader = self.known.get(key) or Reader()
        check_absence(Reader(**{name: values.get(name, getattr(reader, name)) for name in ("away_from", "away_until")}))
        self.note(reader, values)

    def save(self, records: list[Reader]) -> None:
        save_readers(records)
