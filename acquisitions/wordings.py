"""The letter formats and stock replies that a new library starts with."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

from django.utils import translation
from django.utils.translation import pgettext_lazy

from core.issue_names import label_in_words
from formats.translation import pgettext_noop

from .models import LetterFormat, Outcome, StockReply
from .order_wordings import ORDER_WORDINGS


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
            "The claim number shows how often we have asked for each.",
            "We are still waiting for the {things} listed below, in some cases after several letters. "
            "The claim number shows how often we have asked for each.",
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
            "Nous attendons toujours les {things} ci-dessous. "
            "Le numéro de réclamation indique le nombre de nos demandes.",
            "Nous attendons toujours les {things} ci-dessous, parfois après plusieurs courriers. "
            "Le numéro de réclamation indique le nombre de nos demandes.",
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
            "wir warten weiterhin auf die folgenden {things}. Die Reklamationsnummer nennt die Zahl unserer Anfragen.",
            "wir warten weiterhin auf die folgenden {things}, teils trotz mehrerer Schreiben. "
            "Die Reklamationsnummer nennt die Zahl unserer Anfragen.",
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
            "Seguimos esperando los {things} siguientes. "
            "El número de reclamación indica cuántas veces los hemos reclamado.",
            "Seguimos esperando los {things} siguientes, en algunos casos tras varias cartas. "
            "El número de reclamación indica cuántas veces los hemos reclamado.",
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
_LATER_HEADINGS = {
    "branch": pgettext_lazy("on a letter", "Branch"),
    "copy": pgettext_lazy("on a letter", "Copy"),
    "price": pgettext_lazy("on a letter", "Estimated total"),
    "starts": pgettext_lazy("on a letter", "Supply from"),
    "ends": pgettext_lazy("on a letter", "Supply until"),
    "renew": pgettext_lazy("on a letter", "Please renew"),
    "cancel": pgettext_lazy("on a letter", "Please cancel"),
    "standing": pgettext_lazy("on a letter", "Standing order: each volume, until we cancel"),
    "serial": pgettext_lazy("on a letter", "Subscription"),
}
_FIRST_TENS = {"serial": 0, "order": 5}
_STAGES = 3
_STOCK_REPLIES = {
    pgettext_noop("stock reply", "Being sent again"): Outcome.OPEN,
    pgettext_noop("stock reply", "Passed to the publisher"): Outcome.OPEN,
    pgettext_noop("stock reply", "Publication is delayed"): Outcome.OPEN,
    pgettext_noop("stock reply", "Will not be published"): Outcome.NOT_PUBLISHED,
    pgettext_noop("stock reply", "Out of print"): Outcome.UNAVAILABLE,
    pgettext_noop("stock reply", "Claimed too late"): Outcome.UNAVAILABLE,
}


def _speaking(language: str) -> AbstractContextManager[None]:
    # Without its own catalogue, English would fall back to the library's language.
    return translation.override(None if language == "en" else language)


def headings_in(language: str) -> dict[str, str]:
    """The fixed words of a letter, in the vendor's language."""
    with _speaking(language):
        headings = {name: str(heading) for name, heading in (_HEADINGS | _LATER_HEADINGS).items()}
    given = WORDINGS[language].headings
    if given:
        headings.update(zip(_HEADINGS, given.split("|"), strict=True))
    return headings


def labels_in(language: str, labels: set[str]) -> dict[str, str]:
    """Each issue's label in words, with its date in the vendor's language."""
    with _speaking(language):
        return {label: label_in_words(label) for label in labels}


def shipped_formats() -> list[LetterFormat]:
    return [*_claim_formats(), *_order_formats()]


def _order_formats() -> list[LetterFormat]:
    """54 to 84 are purchase orders, 55 to 85 cancellations and 56 to 86 renewals; the tens give the language."""
    formats = []
    for kind, unit in (("purchase", 4), ("cancellation", 5), ("renewal", 6)):
        for tens, (language, texts) in enumerate(ORDER_WORDINGS[kind].items(), _FIRST_TENS["order"]):
            letter_format = LetterFormat(
                number=f"{tens}{unit}",
                kind=kind,
                language=language,
                automatic=True,
                subject=texts.subject,
                opening=f"{WORDINGS[language].greeting}\n\n{texts.opening}",
                closing=f"{texts.request}\n\n{WORDINGS[language].farewell}",
            )
            formats.append(letter_format)
    return formats


def _claim_formats() -> list[LetterFormat]:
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
                    automatic=True,
                    subject=wording.subjects[index].format(things=things),
                    opening=f"{wording.greeting}\n\n{opening}",
                    closing=f"{wording.requests[index]}\n\n{wording.farewell}",
                )
                formats.append(letter_format)
    return formats


def install_wordings(using: str, **signal: Any) -> None:
    """A new library gets them all. An older one gets those for orders, under the numbers that it has not taken."""
    stored = LetterFormat.objects.using(using)
    taken = set(stored.values_list("number", flat=True))
    if not taken:
        stored.bulk_create(shipped_formats())
        replies = [StockReply(text=text, outcome=outcome) for text, outcome in _STOCK_REPLIES.items()]
        StockReply.objects.using(using).bulk_create(replies, ignore_conflicts=True)
    else:
        kinds = set(stored.values_list("kind", flat=True))
        lacking = [wording for wording in _order_formats() if wording.kind not in kinds]
        stored.bulk_create(wording for wording in lacking if wording.number not in taken)
