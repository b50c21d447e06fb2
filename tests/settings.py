import atexit
import os
import shutil
import tempfile

# Tests never touch a real data folder, database or mail server.
os.environ["SERIALDESK_DATA"] = _folder = tempfile.mkdtemp(prefix="serialdesk-tests-")
os.environ.update(DATABASE_URL=os.environ.get("TEST_DATABASE_URL", ""), EMAIL_URL="", SERIALDESK_URL="")
os.environ.update(SERIALDESK_TIME_ZONE="UTC", SERIALDESK_LANGUAGE="en-gb", DJANGO_ALLOW_ASYNC_UNSAFE="true")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

from serialdesk.settings import *  # noqa: E402, F403
from serialdesk.settings import DATA, DATABASES  # noqa: E402

DATABASES["default"]["CONN_MAX_AGE"] = 0
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["TEST"] = {"NAME": str(DATA / "test.sqlite3")}  # a file, so that threads really compete
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
TASKS = {"default": {"BACKEND": "django_tasks.backends.immediate.ImmediateBackend"}}
WHITENOISE_AUTOREFRESH = True
