"""What KBART, and libraries that work in other languages, call our columns."""

from collections.abc import Sequence

from formats.words import fold

# By our column's name: KBART, then Spanish, French, German, Italian and Portuguese, with commas between.
# Accents, case and punctuation do not count. Where a sheet has two headers of one column, the earlier here is read.
OTHER_HEADERS = {
    "title": "publication_title,título de la revista,titre de la revue,titre du périodique,zeitschriftentitel,"
    "titolo,titolo della rivista,título da revista,título do periódico,"
    "revista,revue,périodique,zeitschrift,testata,rivista,periódico",
    "issn": "print_identifier,issn impreso,issn papel,issn imprimé,issn papier,issn druck,issn cartaceo,issn impresso",
    "other_issns": "online_identifier,issn electrónico,issn en línea,issn électronique,issn en ligne,"
    "issn elettronico,issn eletrônico",
    # "Editor" comes last because in English it is a person.
    "publisher": "publisher_name,maison d'édition,editore,casa editrice,editora,editor",
    "author": "first_author,autor,entidad,auteur,collectivité,körperschaft,verfasser,herausgeber,autore,ente",
    "vendor": "distribuidor,agence,lieferantin,buchhandlung,fornitore,fornecedor",
    "vendor_email": "correo electrónico,correo,courriel,posta elettronica,correio eletrônico",
    "vendor_reference": "número de suscripción,numéro d'abonnement,abonummer,abonnementnummer,numero abbonamento,"
    "número da assinatura",
    "branch": "biblioteca,sucursal,sede,succursale,bibliothek",
    "copy": "ejemplar,copia,esemplare",
    "frequency": "periodicidad,fréquence,periodizität,erscheinungsfrequenz,periodicità,frequenza,periodicidade,"
    "frequência",
    "issues_per_volume": "números por volumen,numéros par volume,hefte pro jahrgang,hefte pro band,"
    "fascicoli per volume,números por volume",
    "last_volume": "último volumen,dernier volume,letzter jahrgang,letzter band,ultimo volume,"
    "volumen,tomo,tome,jahrgang,jg,band,bd,annata",
    "last_number": "último número,dernier numéro,letztes heft,ultimo fascicolo,"
    "heft,fascicolo,fascículo,fascicule,número,núm,nummer,nr",
    "last_date": "fecha del último número,date du dernier numéro,datum des letzten hefts,data ultimo fascicolo,"
    "data do último número",
    "start_date": "fecha de inicio,date de début,abobeginn,data di inizio,data inizio,data de início",
    "end_date": "fecha de fin,vencimiento,date de fin,échéance,aboende,data di fine,data fine,scadenza,data de fim,"
    "vencimento",
    "unbound_location": "ubicación,localización,estantería,localisation,emplacement,standort,regal,ubicazione,"
    "scaffale,localização,estante",
    "call_number": "signatura,signatura topográfica,collocazione,segnatura,cota,número de chamada",
    "general_note": "coverage_notes,notas,nota,observaciones,comentarios,remarques,remarque,commentaires,commentaire,"
    "observations,bemerkungen,bemerkung,anmerkungen,anmerkung,notizen,notiz,osservazioni,annotazioni,observações",
    "earlier_holdings": "fondos,existencias,colección,état de collection,état de la collection,fonds,bestand,"
    "bestandsangaben,consistenza,posseduto,coleção,acervo",
    "price": "precio,prezzo,preço",
    "currency": "moneda,devise,währung,valuta,moeda",
    "quantity": "cantidad,quantité,menge,anzahl,quantità,quantidade",
}
OTHER_HEADERS["note"] = OTHER_HEADERS["general_note"]

# KBART's columns about online access and books, which have no place here. Its title_id is the provider's own
# number, and its last issue is where access ends, so neither is our column of a like name.
UNUSED_KBART = (
    "date_first_issue_online", "num_first_vol_online", "num_first_issue_online", "date_last_issue_online",
    "num_last_vol_online", "num_last_issue_online", "title_url", "title_id", "embargo_info", "coverage_depth",
    "publication_type", "date_monograph_published_print", "date_monograph_published_online", "monograph_volume",
    "monograph_edition", "first_editor", "parent_publication_title_id", "preceding_publication_title_id",
    "access_type",
)  # fmt: skip


def unused_kbart(headers: Sequence[str]) -> list[str]:
    """Those of a KBART file's headers that are left out; none if the file is not KBART."""
    names = {fold(header).replace(" ", "_"): header for header in headers}
    if "publication_title" not in names:
        return []
    return [names[name] for name in UNUSED_KBART if name in names]
