from django.urls import include, path

from . import views

handler404 = "api.errors.not_found"

urlpatterns = [
    path("", include("signon.urls")),
    path("", views.home, name="home"),
    path("search/", views.search, name="search"),
    path("keys/", views.shortcuts, name="keys"),
    path("health/", views.health, name="health"),
    path("setup/upkeep/", views.upkeep, name="upkeep"),
    path("setup/upkeep/nightly/", views.nightly_now, name="nightly_now"),
    path("setup/upkeep/test-mail/", views.send_test_mail, name="test_mail"),
    path("setup/upkeep/backup/", views.download_backup, name="backup"),
    *(
        path("", include(f"{app}.urls"))
        for app in ("core", "acquisitions", "serials", "routing", "collection", "actionlog", "exchange", "api")
    ),
]
