"""Names that many serials share, and the qualifier in brackets that tells them apart; and a name's initials."""

import re

from .words import fold

_GENERIC = frozenset((
    # English
    "abstracts", "activities", "activity", "annals", "annual", "biennial", "bulletin", "bulletins", "calendar",
    "catalog", "catalogue", "circular", "communications", "conference", "contributions", "digest", "directory",
    "discussion", "financial", "forum", "gazette", "handbook", "information", "journal", "letter", "magazine",
    "meeting", "memoirs", "minutes", "monograph", "monographs", "monthly", "news", "newsletter", "notes", "occasional",
    "official", "paper", "papers", "proceedings", "program", "progress", "publication", "publications", "quarterly",
    "record", "records", "register", "report", "reports", "research", "review", "scientific", "series", "special",
    "statistical", "statistics", "studies", "technical", "transactions", "update", "weekly", "working", "year", "book",
    "yearbook",
    # Spanish
    "actas", "anales", "anual", "anuario", "boletin", "cuadernos", "documentos", "informativo", "informe", "memoria",
    "memorias", "revista", "trabajo",
    # French
    "actes", "activite", "dactivite", "dactivites", "annales", "annuaire", "annuel", "cahiers", "comptes",
    "dinformation", "lettre", "memoires", "rapport", "rendus", "revue", "travaux",
    # German
    "abhandlungen", "amtsblatt", "bericht", "berichte", "geschaftsbericht", "jahrbuch", "jahresbericht", "mitteilungen",
    "mitteilungsblatt", "nachrichten", "rundbrief", "schriften", "schriftenreihe", "sitzungsberichte",
    "tatigkeitsbericht", "veroffentlichungen", "zeitschrift",
    # Italian
    "annali", "annuale", "annuario", "atti", "bollettino", "memorie", "notiziario", "quaderni", "rapporto", "relazione",
    "rendiconti", "rivista",
    # Portuguese
    "anais", "boletim", "cadernos", "relatorio",
))  # fmt: skip
_LINKING = frozenset(("the", "a", "an", "and", "of", "for", "de", "la", "le", "el", "il", "der", "die", "das", "et"))
_SMALL_WORDS = _LINKING | {"in", "on", "to", "fur", "und", "zur", "du", "des", "les", "y", "del", "di", "e"}
_QUALIFIED = re.compile(r"(.+?) \((.+)\)")


def is_generic(name: str) -> bool:
    """Whether the name says only what kind of publication this is, as “Annual report” does."""
    words = set(fold(name).split()) - _LINKING
    return bool(words) and words <= _GENERIC


def split_qualifier(name: str) -> tuple[str, str]:
    """“Bulletin (Moth Society)” is “Bulletin” and “Moth Society”. The second is empty where there is none."""
    match = _QUALIFIED.fullmatch(name)
    return (match[1], match[2]) if match else (name, "")


def initials_of(name: str) -> list[str]:
    """With and without the small words: jaes and jotaes for the Journal of the Audio Engineering Society."""
    words = fold(split_qualifier(name)[0]).split()
    if words[:1] == ["the"]:
        words = words[1:]
    telling = "".join(word[0] for word in words if word not in _SMALL_WORDS)
    every = "".join(word[0] for word in words)
    return [initials for initials in dict.fromkeys((telling, every)) if len(initials) > 1]
