"""The demo's titles, firms and people. All are invented."""

# name, language, address
VENDORS = [
    ("Kestrel Subscription Services", "en", "Claims Desk\n14 Ropewalk Yard\nEastmouth EM2 4LP"),
    ("Messageries du Ponant", "fr", "Service des réclamations\n8 quai des Brumes\n29990 Port-Ambre"),
    ("Falkenried Zeitschriftendienst", "de", "Reklamationen\nAm Mühlgraben 21\n99999 Falkenried"),
    ("Distribuciones Almenara", "es", "Calle del Faro 5\n99001 Puerto Almenara"),
    ("Meridian World Press", "en", "Unit 3, Lantern Wharf\nEastmouth EM9 1QT"),
    ("Larkfield Natural History Society", "en", "The Old Granary\nLarkfield LK1 7AA"),
]

# By vendor: title, then frequency. Besides MARC's letters, S is by season and J joins July and August.
TITLES = [
    """Journal of Estuary Science|m; Annals of Bridge Engineering. Part A, Structures|m;
    Annals of Bridge Engineering. Part B, Materials|m; The Eastmouth Economist|w;
    Practical Beekeeper|J; Quarterly Review of Land Law|q; Nursing in the Community|m;
    Studies in Medieval Trade|f; Classroom Mathematics|b; Urban Soil|q; The Conservator's Bench|S;
    Coastal Weather Bulletin|m; Journal of Glass History|a; Public Finance Digest|e; Modern Orchard|J;
    Language and Childhood|b; Railway Heritage|m; Applied Acoustics Letters|s; Harbour Planning|q;
    The Small Press Reader|S; Veterinary Field Notes|m; Water and Waste|m; Poetry North-East|t;
    Yearbook of Island Studies|a""",
    """Cahiers d'hydrologie côtière|q; Revue des métiers du livre|b; L'Écho des vergers|J;
    Études sur le théâtre ancien|f; La Semaine du droit rural|w; Annales de géographie insulaire|q;
    Pédagogie et numérique|m; Mémoires du Ponant|a""",
    """Zeitschrift für Küstenforschung|b; Blätter für Mühlenkunde|q; Der Holzbaumeister|m;
    Archiv für Stadtgeschichte|f; Übersetzen heute|q; Tidsskrift for fjordøkologi|q;
    Přehled lesnictví|m; Zeszyty Żeglarskie|b""",
    """Revista de Arqueología Portuaria|f; Cuadernos del Olivar|q; Música y Sociedad|b;
    Boletín de Salud Rural|m; Cadernos de Educação Marítima|q""",
    """Вестник северной археологии|q; Вопросы речного судоходства|m; Θαλάσσια Χρονικά|b;
    עיונים בתולדות הנמלים|f; مجلة دراسات الواحات|q; 港湾史研究|q; 河口与海岸通讯|b; 갯벌 생태 연구|f;
    नदी विज्ञान पत्रिका|q; Deniz Tarihi Araştırmaları|f""",
    """Larkfield Naturalist|S; Moth Recorders' Newsletter|b; Occasional Papers in Bryology|x;
    Hedgerow Survey Reports|x""",
]

# name, department
READERS = [
    ("Abara, Nkechi", "Civil Engineering"),
    ("Bergström, Linnea", "Civil Engineering"),
    ("Castellanos, Rui", "Earth Sciences"),
    ("Dimitriou, Eleni", "Earth Sciences"),
    ("Farouk, Idris", "Law"),
    ("Halloran, Maeve", "Law"),
    ("Ishikawa, Ren", "History"),
    ("Kowalczyk, Ola", "Nursing"),
]

# title, author, price
BOOKS = [
    ("Tidal Mills of the North Sea", "Verhoeven, Anouk", 64),
    ("A Grammar of Harbour Signals", "Oyelaran, Tunde", 38),
    ("Atlas des marais salants", "Kervella, Maëlle", 120),
    ("Handbuch der Deichpflege", "Thiessen, Momme", 89),
    ("Saltmarsh Plants: A Field Key", "Pryce, Carys", 27),
]
