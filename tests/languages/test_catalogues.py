import os
import shutil

import polib
import pytest

from serialdesk.translations.checking import differences, faults_of
from serialdesk.translations.compiling import compile_stale
from serialdesk.translations.extracting import PLURAL_FORMS, catalogue_path, extract, merged
from tests.samples import ROOT


def catalogue(*entries):
    made = polib.POFile()
    for fields in entries:
        made.append(polib.POEntry(**fields))
    return made


def shipped(language):
    return polib.pofile(str(catalogue_path(ROOT, language)))


@pytest.mark.parametrize("language", PLURAL_FORMS)
def test_every_message_is_translated(language):
    faults = list(faults_of(shipped(language)))
    assert not faults, f"{len(faults)} faults, the first being:\n" + "\n".join(faults[:30])


@pytest.mark.skipif(not shutil.which("xgettext"), reason="GNU gettext is not installed")
def test_the_catalogues_have_the_sources_messages():
    messages = extract(ROOT)
    for language in PLURAL_FORMS:
        assert list(differences(shipped(language), messages)) == [], "Run: python3 run.py manage extract_messages"


DAYS = {"msgid": "One day", "msgid_plural": "{count} days"}


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        ({"msgid": "Hi {name}", "msgstr": "{name}, hallo"}, None),
        ({**DAYS, "msgstr_plural": {0: "{count} jour", 1: "{count} jours"}}, None),
        ({"msgid": "Hi"}, "missing"),
        ({**DAYS, "msgstr_plural": {0: "Ein Tag", 1: ""}}, "missing"),
        ({"msgid": "Hi", "msgstr": "Hallo", "flags": ["fuzzy"]}, "fuzzy"),
        ({"msgid": "Hi", "msgstr": "Hallo", "obsolete": True}, "stale"),
        ({"msgid": "Hi {name}", "msgstr": "Hallo {Name}"}, "broken placeholder"),
        ({"msgid": "Hi {name}", "msgstr": "Hallo {name} }"}, "broken placeholder"),
        ({"msgid": "Hi {{name}}", "msgstr": "Hallo {{Name}}"}, "broken placeholder"),
        ({"msgid": "Hi %(name)s", "msgstr": "Hallo %(name)"}, "broken placeholder"),
        ({"msgid": "%(a)s", "msgstr": "%(a)s 5 % x", "flags": ["python-format"]}, "broken placeholder"),
        ({**DAYS, "msgstr_plural": {0: "Ein Tag", 1: "Tage"}}, "broken placeholder"),
    ],
)
def test_the_check_finds(entry, fault):
    assert [found.partition(":")[0] for found in faults_of(catalogue(entry))] == ([fault] if fault else [])


def test_merging_keeps_translations_and_drops_what_is_gone():
    source = catalogue({"msgid": "Kept"}, {"msgid": "New"})
    old = catalogue({"msgid": "Kept", "msgstr": "Bleibt"}, {"msgid": "Gone", "msgstr": "Weg"})
    offered = catalogue({"msgid": "Kept", "msgstr": "Anders"}, {"msgid": "New", "msgstr": "Neu"})
    assert list(differences(old, source)) == ["not in the catalogue: New", "stale: Gone"]
    assert [entry.msgstr for entry in merged(source, "de", old, offered)] == ["Bleibt", "Neu"]


def test_a_changed_catalogue_is_compiled_again(tmp_path, capsys):
    source = catalogue_path(tmp_path, "de")
    source.parent.mkdir(parents=True)
    target = source.with_suffix(".mo")
    for word in ("Heft", "Ausgabe"):
        catalogue({"msgid": "Issue", "msgstr": word}).save(str(source))
        compile_stale(tmp_path / "locale")
        assert polib.mofile(str(target))[0].msgstr == word
        os.utime(target, (1, 1))
    source.write_text("not a catalogue")
    compile_stale(tmp_path / "locale")
    assert "could not be compiled" in capsys.readouterr().err
