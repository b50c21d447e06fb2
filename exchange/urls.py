from django.urls import path

from .importers import SOURCES
from .views import edi, holdings, imports

urlpatterns = [
    path("import/", imports.overview, name="imports"),
    *(path(f"import/{kind}/", imports.upload_page(kind), name=f"import_{kind}") for kind in SOURCES),
    path("import/templates/<kind>.xlsx", imports.template, name="import_template"),
    path("import/<int:pk>/", imports.show_job, name="import_job"),
    path("import/<int:pk>/confirm/", imports.confirm, name="import_confirm"),
    path("import/<int:pk>/rejected.csv", imports.rejects, name="import_rejects"),
    path("export/aleph.zip", imports.download_aleph, name="export_aleph"),
    path("export/holdings.xml", imports.download_marc, name="export_marc"),
    path("export/summary-holdings/", holdings.download_summary, name="export_summary"),
    path("export/kbart.txt", holdings.download_kbart, name="export_kbart"),
    path("claims/edi/", edi.WaitingResponses.view(), name="edi_replies"),
    path("claims/edi/<int:pk>/", edi.match, name="edi_reply"),
    path("invoices/<int:pk>/references/", edi.take_references, name="invoice_references"),
]
