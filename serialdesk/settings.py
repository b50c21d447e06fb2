"""Settings come from the environment; docs/settings.md lists them."""

import os
import secrets
from datetime import time
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import available_timezones

import environ
import tzlocal
from django.core.exceptions import ImproperlyConfigured

from api.settings import REST_FRAMEWORK as REST_FRAMEWORK
from api.settings import SPECTACULAR_SETTINGS as SPECTACULAR_SETTINGS
from formats.limits import MEGABYTE
from signon.configuration import read_sign_on

from .folders import data_folder
from .mail_url import MailServer, read_mail_url
from .translations.compiling import compile_stale

env = environ.Env()
_PACKAGE = Path(__file__).resolve().parent
ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent  # a wheel carries them inside
IN_A_CHECKOUT = ASSETS != _PACKAGE
DATA = data_folder()
try:
    DATA.mkdir(mode=0o700, parents=True, exist_ok=True)
except OSError as error:
    raise ImproperlyConfigured(
        f"The data folder {DATA} cannot be made: {error.strerror}. Set SERIALDESK_DATA."
    ) from error


def _stored_secret() -> str:
    path = DATA / "secret-key"
    if not path.exists():
        draft = DATA / f"secret-key.{os.getpid()}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        draft.replace(path)
    return path.read_text().strip()


SECRET_KEY = os.environ.get("SERIALDESK_SECRET_KEY") or _stored_secret()
DEBUG = env.bool("SERIALDESK_DEBUG", False)

SITE_URL = env.str("SERIALDESK_URL", "").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [urlsplit(SITE_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
BEHIND_PROXY = SITE_URL.startswith("https://")
if BEHIND_PROXY:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 365 * 86400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

BACKUPS = Path(os.environ.get("SERIALDESK_BACKUPS") or DATA / "backups").expanduser().resolve()
try:
    BACKUPS_KEPT = int(os.environ.get("SERIALDESK_BACKUPS_KEPT") or 14)
    if BACKUPS_KEPT < 0:
        raise ValueError
    NIGHTLY_AT = time.fromisoformat((os.environ.get("SERIALDESK_NIGHTLY_AT") or "03:30").zfill(5))
except ValueError:
    raise ImproperlyConfigured(
        "SERIALDESK_BACKUPS_KEPT should be a number such as 14, and SERIALDESK_NIGHTLY_AT a time such as 03:30."
    ) from None

SQLITE_OPTIONS = {
    "transaction_mode": "IMMEDIATE",
    "timeout": 120,
    "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-16000",
}
_database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA / "serialdesk.sqlite3"}
if env.str("DATABASE_URL", ""):
    try:
        _database = env.db_url_config(os.environ["DATABASE_URL"])
    except ValueError:  # whose words may hold part of the password
        raise ImproperlyConfigured("DATABASE_URL cannot be read. In a password, write # as %23 and / as %2F.") from None
if not any(name in _database.get("ENGINE", "") for name in ("sqlite", "postgresql")):
    raise ImproperlyConfigured("DATABASE_URL should look like postgres://user:password@host/name.")
if "sqlite" in _database["ENGINE"]:
    _database["OPTIONS"] = SQLITE_OPTIONS
else:
    # Pages want a few rows through an index: compiling a plan or starting workers takes longer than their queries.
    _planning = "-c jit=off -c max_parallel_workers_per_gather=0 -c random_page_cost=1.1"
    _database["OPTIONS"] = {"options": _planning, **_database.get("OPTIONS", {})}
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "serialdesk",
    "api",
    "exchange",
    "actionlog",
    "collection",
    "routing",
    "serials",
    "acquisitions",
    "signon",
    "core",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_tables2",
    "django_filters",
    "django_htmx",
    "django_tasks_db",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "axes",
    # Also without single sign-on, so that every installation has the same tables and can restore any backup.
    "allauth.account",
    "allauth.socialaccount",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "serialdesk.health.HealthMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "api.middleware.SlashMiddleware",  # in the place of CommonMiddleware
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "core.languages.LanguageMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "core.middleware.StaffMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "serialdesk.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.l10n",
                "django.templatetags.static",
                "core.templatetags.desk",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "core.navigation.navigation",
                "signon.context.passwords",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # so there is no collectstatic step
WHITENOISE_MAX_AGE = 600
DJANGO_TABLES2_TEMPLATE = "core/table.html"
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
DATA_UPLOAD_MAX_MEMORY_SIZE = 5 * MEGABYTE
DATA_UPLOAD_MAX_NUMBER_FIELDS = 25_000  # an invoice of 2,000 lines that a script sends whole

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "core.middleware.StaffBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
SIGN_ON = read_sign_on(os.environ)
SOCIALACCOUNT_ADAPTER = "signon.adapter.Adapter"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "core/locked.html"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],  # the preview of a letter's page
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'self'"],
    }
}

_mail = read_mail_url(os.environ["EMAIL_URL"]) if os.environ.get("EMAIL_URL") else MailServer()
EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend" if _mail.host else "core.mail.NoMailServer"
EMAIL_HOST, EMAIL_PORT = _mail.host, _mail.port
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.starttls, _mail.tls
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("SERIALDESK_FROM_EMAIL", "serialdesk@localhost")

LOCALE_PATHS = [ASSETS / "locale"]
if IN_A_CHECKOUT:  # here, because Django reads the catalogues while it loads the apps
    compile_stale(LOCALE_PATHS[0])
LIBRARY_LANGUAGE = env.str("SERIALDESK_LANGUAGE", "").lower().replace("_", "-") or "en-gb"
# Only a page leaves English, so commands and the nightly job need do nothing to keep to it.
LANGUAGE_CODE = LIBRARY_LANGUAGE if LIBRARY_LANGUAGE.partition("-")[0] == "en" else "en-gb"
TIME_ZONE = env.str("SERIALDESK_TIME_ZONE", "") or tzlocal.get_localzone_name() or "UTC"
if TIME_ZONE not in ("UTC", tzlocal.get_localzone_name()) and TIME_ZONE not in available_timezones():
    raise ImproperlyConfigured(f"SERIALDESK_TIME_ZONE: “{TIME_ZONE}” is not a time zone such as Europe/Paris.")
USE_TZ = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"timed": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "timed"}},
    "root": {"handlers": ["stderr"], "level": "ERROR"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "serialdesk": {"level": "INFO"},
    },
}
