"""These exist only where single sign-on is set up. They come before core's routes, and so replace some of them."""

from django.conf import settings
from django.urls import URLPattern, path, re_path

from . import views

urlpatterns: list[URLPattern] = []
if settings.SIGN_ON:
    urlpatterns += [
        path("login/", views.SignIn.as_view(), name="login"),
        path("login/return/", views.come_back, name="sign_on_return"),
        path("setup/staff/<int:pk>/unlink/", views.unlink_staff, name="staff_unlink"),
    ]
    if settings.SIGN_ON.passwords_off:
        urlpatterns.append(re_path(r"^password/", views.switched_off))
