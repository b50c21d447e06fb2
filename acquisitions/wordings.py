"""The letter formats and stock replies that a new library starts with."""

from dataclasses import dataclass
from typing import Any

from django.utils import translation
from django.utils.translation import pgettext_lazy

from .models import LetterFormat, Outcome, StockReply


@dataclass(frozen=True)
class Wording:
    greeting: str
    farewell: str
    subjects: tuple[str, str, str]
    things: tuple[str, str]
    """What is missing: for issues, and for orders."""
    openings: tuple[str, str, str]
    requests: tuple[str, str, str]
    headings: str = ""
    """For a language with no catalogue: the headings in order, with | between them."""


WORDINGS = {
    "en": Wording(
        "Dear Sir or Madam,",
        "Yours faithfully,",
        ("Claim for missing {things}", "Reminder: {things} still missing", "Final claim for missing {things}"),
        ("issues", "orders"),
        (
            "The {things} listed below are overdue, and we have no usable copy.",
            "We are still waiting for the {things} listed below. "
            "The last column shows how often we have asked for each.",
            "We are still waiting for the {things} listed below, in some cases after several letters. "
            "The last column shows how often we have asked for each.",
        ),
        (
            "Please send them, or tell us when to expect them, quoting our reference. "
            "If they are already on their way, thank you.",
            "Please send them without further delay, or tell us why they cannot be supplied.",
            "Please send them within 30 days. For any that you cannot supply, please send a credit note.",
        ),
    ),
    "fr": Wording(
        "Madame, Monsieur,",
        "Veuillez agréer, Madame, Monsieur, nos salutations distinguées.",
        ("Réclamation : {things}", "Rappel : {things}", "Dernier rappel : {things}"),
        ("numéros manquants", "ouvrages manquants"),
        (
            "Vous trouverez ci-dessous la liste des {things} à ce jour.",
            "Nous attendons toujours les {things} ci-dessous. La dernière colonne indique le nombre de nos demandes.",
            "Nous attendons toujours les {things} ci-dessous, parfois après plusieurs courriers. "
            "La dernière colonne indique le nombre de nos demandes.",
        ),
        (
            "Merci de nous les envoyer ou de nous indiquer leur date d’expédition, en rappelant notre référence.",
            "Merci de nous les envoyer sans délai ou de nous dire pourquoi ils ne peuvent être fournis.",
            "Merci de nous les envoyer sous 30 jours ou, à défaut, de nous en informer et de nous adresser un avoir.",
        ),
    ),
    "de": Wording(
        "Sehr geehrte Damen und Herren,",
        "Mit freundlichen Grüßen",
        ("Reklamation fehlender {things}", "Erinnerung: fehlende {things}", "Letzte Mahnung: fehlende {things}"),
        ("Hefte", "Lieferungen"),
        (
            "die folgenden {things} sind überfällig; uns liegt kein brauchbares Exemplar vor.",
            "wir warten weiterhin auf die folgenden {things}. Die letzte Spalte nennt die Zahl unserer Anfragen.",
            "wir warten weiterhin auf die folgenden {things}, teils trotz mehrerer Schreiben. "
            "Die letzte Spalte nennt die Zahl unserer Anfragen.",
        ),
        (
            "Bitte liefern Sie nach oder nennen Sie uns unter Angabe unseres Zeichens einen Termin.",
            "Bitte liefern Sie umgehend nach oder teilen Sie uns mit, warum das nicht möglich ist.",
            "Bitte liefern Sie binnen 30 Tagen. Für nicht Lieferbares bitten wir um Nachricht und eine Gutschrift.",
        ),
    ),
    "es": Wording(
        "Estimados señores:",
        "Atentamente,",
        ("Reclamación de {things}", "Recordatorio: {things}", "Última reclamación de {things}"),
        ("números pendientes", "pedidos pendientes"),
        (
            "Les enviamos a continuación la lista de los {things} de entrega.",
            "Seguimos esperando los {things} siguientes. La última columna indica cuántas veces los hemos reclamado.",
            "Seguimos esperando los {things} siguientes, en algunos casos tras varias cartas. "
            "La última columna indica cuántas veces los hemos reclamado.",
        ),
        (
            "Les rogamos que los envíen o nos indiquen la fecha prevista, citando nuestra referencia.",
            "Les rogamos que los envíen sin más demora o nos expliquen por qué no pueden servirse.",
            "Les rogamos que los envíen en 30 días o, si no es posible, nos avisen y emitan una nota de abono.",
        ),
    ),
}
# The translations are in this app's locale folder.
_HEADINGS = {
    "title": pgettext_lazy("on a letter", "Title"),
    "issue": pgettext_lazy("on a letter", "Issue"),
    "quantity": pgettext_lazy("on a letter", "Copies"),
    "ours": pgettext_lazy("on a letter", "Our reference"),
    "theirs": pgettext_lazy("on a letter", "Your reference"),
    "sequence": pgettext_lazy("on a letter", "Claim no."),
    "account": pgettext_lazy("on a letter", "Account"),
    "letter": pgettext_lazy("on a letter", "Letter"),
    "page": pgettext_lazy("on a letter", "Page"),
    "of": pgettext_lazy("on a letter", "of"),
    "deliver_to": pgettext_lazy("on a letter", "Deliver to"),
    "damaged": pgettext_lazy("on a letter", "Arrived damaged"),
    "wrong": pgettext_lazy("on a letter", "Wrong issue supplied"),
    "preview": pgettext_lazy("on a letter", "Preview: not sent"),
}
_FIRST_TENS = {"serial": 0, "order": 5}
_STAGES = 3
_STOCK_REPLIES = {
    "Being sent again": Outcome.OPEN,
    "Passed to the publisher": Outcome.OPEN,
    "Publication is delayed": Outcome.OPEN,
    "Will not be published": Outcome.NOT_PUBLISHED,
    "Out of print": Outcome.UNAVAILABLE,
    "Claimed too late": Outcome.UNAVAILABLE,
}


def headings_in(language: str) -> dict[str, str]:
    """The fixed words of a letter, in the vendor's language."""
    given = WORDINGS[language].headings
    if given:
        return dict(zip(_HEADINGS, given.split("|"), strict=True))
    # Without its own catalogue, English would fall back to the library's language.
    with translation.override(None if language == "en" else language):
        return {name: str(heading) for name, heading in _HEADINGS.items()}


def shipped_formats() -> list[LetterFormat]:
    """01 to 33 are for issues and 51 to 83 for orders; the tens give the language, the units the stage."""
    formats = []
    for kind_index, kind in enumerate(("serial", "order")):
        for language_index, (language, wording) in enumerate(WORDINGS.items()):
            tens = _FIRST_TENS[kind] + language_index
            things = wording.things[kind_index]
            for index in range(_STAGES):
                stage = index + 1
                opening = wording.openings[index].format(things=things)
                letter_format = LetterFormat(
                    number=f"{tens}{stage}",
                    kind=kind,
                    language=language,
                    stage=stage,
                    subject=wording.subjects[index].format(things=things),
                    opening=f"{wording.greeting}\n\n{opening}",
                    closing=f"{wording.requests[index]}\n\n{wording.farewell}",
                )
                formats.append(letter_format)
    return formats


def install_wordings(using: str, **signal: Any) -> None:
    if not LetterFormat.objects.using(using).exists():
        LetterFormat.objects.using(using).bulk_create(shipped_formats())
        replies = [StockReply(text=text, outcome=outcome) for text, outcome in _STOCK_REPLIES.items()]
        StockReply.objects.using(using).bulk_create(replies, ignore_conflicts=True)
