"""Style sheets, scripts and icons that come with a package."""

from importlib.resources import files
from pathlib import PurePath

from fastapi import Response
from fastapi.responses import FileResponse

# Python would look these up in the Windows registry, where other programs often set .js to
# text/plain. A browser then refuses to run the script.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def static_file(package: str, name: str) -> Response:
    """Returns a file from a package's folder `static`."""
    return FileResponse(
        str(files(package) / "static" / name),
        media_type=_MEDIA_TYPES[PurePath(name).suffix],
        headers={"Cache-Control": "max-age=600"},
    )
