"""Checks and unpacks the zip files that users upload."""

import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from .errors import FormatError
from .limits import LARGEST_UNZIPPED, MEGABYTE, MOST_ZIPPED_FILES
from .translation import gettext as _
from .translation import grouped


def check_zip(path: Path, largest: int) -> None:
    """Refuses a zip that is damaged or too large. A member cannot give more bytes than it declares."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise FormatError(_("The file is damaged: it cannot be unzipped.")) from None
    if sum(member.file_size for member in members) > largest:
        raise FormatError(_("Unzipped, this would be larger than {size} MB.").format(size=grouped(largest // MEGABYTE)))
    if len(members) > MOST_ZIPPED_FILES:
        raise FormatError(
            _("This holds more than {most_zipped_files} files.").format(most_zipped_files=MOST_ZIPPED_FILES)
        )


def unzip_flat(path: Path, folder: Path) -> None:
    """Unpacks a zip into one folder. Members keep only their own names, so none can land outside it."""
    check_zip(path, LARGEST_UNZIPPED)
    try:
        with zipfile.ZipFile(path) as archive:
            for member in archive.infolist():
                name = PurePosixPath(member.filename.replace("\\", "/").replace(":", "_")).name
                if member.is_dir() or not name or name.startswith("."):
                    continue
                if (folder / name).exists():
                    raise FormatError(_("The zip holds two files named {name}.").format(name=name))
                with archive.open(member) as source, (folder / name).open("wb") as target:
                    shutil.copyfileobj(source, target)
    except (zipfile.BadZipFile, RuntimeError, EOFError, zlib.error) as error:
        raise FormatError(_("The zip cannot be unpacked: {error}").format(error=error)) from None
