"""Finds the messages in the source, and merges them into a catalogue. Finding them needs GNU gettext's xgettext."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import polib
from django.utils.translation import templatize

_NOT_SHIPPED = ("tests", "benchmarks", "docs")
PLURAL_FORMS = {
    "de": "nplurals=2; plural=(n != 1);",
    "es": "nplurals=2; plural=(n != 1);",
    "fr": "nplurals=2; plural=(n > 1);",
}
_KEYWORDS = (
    "gettext_noop",
    "gettext_lazy",
    "ngettext_lazy:1,2",
    "pgettext:1c,2",
    "pgettext_noop:1c,2",
    "pgettext_lazy:1c,2",
    "npgettext:1c,2,3",
    "npgettext_lazy:1c,2,3",
)

Key = tuple[str | None, str]


def key_of(entry: polib.POEntry) -> Key:
    return entry.msgctxt, entry.msgid


def catalogue_path(root: Path, language: str) -> Path:
    return root / "locale" / language / "LC_MESSAGES" / "django.po"


def _sources(root: Path) -> dict[str, str]:
    """The text of each file as xgettext can read it, by the file's name."""
    sources = {}
    packages = [path.parent for path in root.glob("*/__init__.py") if path.parent.name not in _NOT_SHIPPED]
    for package in packages:
        for path in package.rglob("*.py"):
            if "migrations" not in path.parts:
                sources[path.relative_to(root).as_posix()] = path.read_text("utf-8")
    for path in (root / "templates").rglob("*"):
        if path.suffix in (".html", ".txt"):
            sources[path.relative_to(root).as_posix()] = templatize(path.read_text("utf-8"))
    return sources


def extract(root: Path) -> polib.POFile:
    sources = _sources(root)
    with TemporaryDirectory() as folder:
        for name, text in sources.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_text(text, "utf-8")
        command = ["xgettext", "--language=Python", "--from-code=UTF-8", "--add-location=file", "--files-from=-"]
        command += ["--add-comments=Translators", "--output=-", *(f"--keyword={word}" for word in _KEYWORDS)]
        names = "\n".join(sorted(sources))
        found = subprocess.run(command, input=names, cwd=folder, capture_output=True, encoding="utf-8", check=True)
    return polib.pofile(found.stdout)


def merged(messages: polib.POFile, language: str, *catalogues: polib.POFile) -> polib.POFile:
    """The source's messages, each with the first translation that the catalogues have. Nothing is guessed."""
    known: dict[Key, polib.POEntry] = {}
    for catalogue in catalogues:
        for entry in catalogue:
            if not entry.obsolete and (entry.msgstr or any(entry.msgstr_plural.values())):
                known.setdefault(key_of(entry), entry)
    result = polib.POFile(wrapwidth=0)
    result.header = "Model-made, and not yet reviewed by a librarian. See docs/languages.md."
    result.metadata = {
        "Language": language,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": PLURAL_FORMS[language],
    }
    for message in messages:
        entry = polib.POEntry(
            msgctxt=message.msgctxt,
            msgid=message.msgid,
            msgid_plural=message.msgid_plural,
            msgstr_plural=dict(message.msgstr_plural),
            comment=message.comment,
            occurrences=message.occurrences,
            flags=list(message.flags),
        )
        old = known.get(key_of(message))
        if old and old.msgid_plural == message.msgid_plural:
            entry.msgstr, entry.msgstr_plural, entry.tcomment = old.msgstr, old.msgstr_plural, old.tcomment
            if old.fuzzy:
                entry.flags.insert(0, "fuzzy")
        result.append(entry)
    return result
