"""The wording of purchase orders, cancellations and renewals that a new library starts with."""

from typing import NamedTuple


class Texts(NamedTuple):
    subject: str
    opening: str
    request: str


ORDER_WORDINGS = {
    "purchase": {
        "en": Texts(
            "Purchase order",
            "We would like to order the following.",
            "Please quote our reference on the delivery note and the invoice, and tell us of anything that you "
            "cannot supply.",
        ),
        "fr": Texts(
            "Bon de commande",
            "Nous vous passons commande des titres suivants.",
            "Merci de rappeler notre référence sur le bon de livraison et sur la facture, et de nous signaler tout "
            "titre indisponible.",
        ),
        "de": Texts(
            "Bestellung",
            "hiermit bestellen wir die folgenden Titel.",
            "Bitte nennen Sie unser Zeichen auf Lieferschein und Rechnung und melden Sie uns nicht Lieferbares.",
        ),
        "es": Texts(
            "Pedido",
            "Deseamos hacerles el siguiente pedido.",
            "Les rogamos que citen nuestra referencia en el albarán y en la factura, y que nos avisen de lo que no "
            "puedan servir.",
        ),
    },
    "cancellation": {
        "en": Texts(
            "Cancellation",
            "Please cancel the following. Where a date is shown, we still expect the issues dated up to that day.",
            "Please confirm the cancellation, and send a credit note for anything that we have paid for and will "
            "not receive.",
        ),
        "fr": Texts(
            "Annulation",
            "Merci d’annuler les titres suivants. Lorsqu’une date est indiquée, les numéros datés jusqu’à ce jour "
            "restent dus.",
            "Merci de confirmer cette annulation et de nous adresser un avoir pour ce qui a été payé et ne sera pas "
            "livré.",
        ),
        "de": Texts(
            "Abbestellung",
            "hiermit bestellen wir die folgenden Titel ab. Ist ein Datum genannt, erwarten wir noch die Hefte bis "
            "zu diesem Tag.",
            "Bitte bestätigen Sie die Abbestellung und schreiben Sie uns gut, was bezahlt ist und nicht mehr "
            "geliefert wird.",
        ),
        "es": Texts(
            "Cancelación",
            "Les rogamos que cancelen los títulos siguientes. Si figura una fecha, seguimos esperando los números "
            "fechados hasta ese día.",
            "Les rogamos que confirmen la cancelación y emitan una nota de abono por lo pagado que no vayamos a "
            "recibir.",
        ),
    },
    "renewal": {
        "en": Texts(
            "Renewals and cancellations",
            "We have reviewed our subscriptions. Please renew or cancel each as it is marked below. Where a date is "
            "shown, we expect the issues dated up to that day.",
            "Please confirm these changes, and quote our references on your invoice.",
        ),
        "fr": Texts(
            "Renouvellements et résiliations",
            "Nous avons revu nos abonnements. Merci de renouveler ou de résilier chacun selon la mention ci-dessous. "
            "Lorsqu’une date est indiquée, nous attendons les numéros datés jusqu’à ce jour.",
            "Merci de confirmer ces changements et de rappeler nos références sur votre facture.",
        ),
        "de": Texts(
            "Verlängerungen und Abbestellungen",
            "wir haben unsere Abonnements überprüft. Bitte verlängern oder beenden Sie jedes wie unten vermerkt. Wo "
            "ein Datum steht, erwarten wir die Hefte bis zu diesem Tag.",
            "Bitte bestätigen Sie diese Änderungen und nennen Sie unsere Zeichen auf Ihrer Rechnung.",
        ),
        "es": Texts(
            "Renovaciones y cancelaciones",
            "Hemos revisado nuestras suscripciones. Les rogamos que renueven o cancelen cada una según se indica. "
            "Cuando figura una fecha, esperamos los números fechados hasta ese día.",
            "Les rogamos que confirmen estos cambios y que citen nuestras referencias en su factura.",
        ),
    },
}
