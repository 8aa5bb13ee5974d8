"""Reads the options and the files of an upload's form.

The next page carries the files along, as it does a preview's events. So nobody has to choose a file
twice, and any process can take the next step.
"""

import base64
import binascii
import zlib
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

from starlette.datastructures import FormData, UploadFile

from regledger import UnreadableFile
from regledger.files.options import HIDDEN, ImportOptions
from regledger.files.source import File
from regledger.service.guard import too_long
from regledger.words import say

_LISTS = ("sheet", "column", "value", "life", "fill_down", "skip_rows", "read_rows")
_CHANGED = say("The file got lost. Choose it again.")


def carried(files: list[File]) -> list[tuple[str, str]]:
    """Returns each file's name and packed content, for the hidden fields of the next page."""
    return [(f.name, base64.b64encode(zlib.compress(f.content, 1)).decode()) for f in files]


def packed(form: FormData, kept: list[tuple[str, str]]) -> str:
    """Returns the whole form as one text, with its files, so that it can be sent again."""
    own = ("csrf", "sure", "kept_name", "kept")
    fields = [(n, text) for n, text in form.multi_items() if isinstance(text, str) and n not in own]
    for name, content in kept:
        fields += [("kept_name", name), ("kept", content)]
    return urlencode(fields, safe="/")


def _texts(form: FormData, name: str) -> list[str]:
    return [each.strip() for each in form.getlist(name) if isinstance(each, str)]


def files_in(form: FormData, limit: int) -> list[File]:
    """Returns the files that the user has just chosen, or else those that the page carried."""
    uploads = (upload for upload in form.getlist("file") if isinstance(upload, UploadFile))
    files = [File(upload.filename, upload.file.read()) for upload in uploads if upload.filename]
    if sum(len(file.content) for file in files) > limit:
        raise too_long(limit)
    if files:
        return files
    for name, text in zip(_texts(form, "kept_name"), _texts(form, "kept"), strict=False):
        unpacker = zlib.decompressobj()
        try:
            content = unpacker.decompress(base64.b64decode(text), max(limit, 1))
        except (zlib.error, binascii.Error, ValueError):
            raise UnreadableFile(_CHANGED) from None
        if not unpacker.eof:
            raise UnreadableFile(_CHANGED)
        limit -= len(content)
        files.append(File(name, content))
    return files


def _pairs(form: FormData, name: str) -> Iterator[tuple[str, str]]:
    return zip(_texts(form, f"{name}_found"), _texts(form, f"{name}_meant"), strict=False)


def options_in(form: FormData) -> dict[str, Any]:
    names = (name for name in ImportOptions.model_fields if name not in _LISTS)
    options: dict[str, Any] = {name: next(iter(_texts(form, name)), "") or None for name in names}
    units = iter(_texts(form, "column_unit"))
    columns = {}
    for found, meant in _pairs(form, "column"):
        unit = next(units, "")
        columns[found] = f"{meant} [{unit}]" if meant not in ("", "-") and unit else meant or unit
    options["column"] = {found: meant for found, meant in columns.items() if meant}
    for name in ("value", "life"):
        options[name] = {found: meant for found, meant in _pairs(form, name) if found and meant}
    for name in ("sheet", "skip_rows", "read_rows"):
        options[name] = list(filter(None, _texts(form, name)))
    named = (name.strip() for text in _texts(form, "fill_down") for name in text.split(";"))
    options["fill_down"] = list(filter(None, named))
    for name in {*_texts(form, "hidden_rows")} & {"skip_rows", "read_rows"}:
        options[name].append(HIDDEN)
    return options


def chosen_in(form: FormData) -> dict[str, Any]:
    """Returns what the user chose in the form's lists, so that the next page can show it again."""
    found = _texts(form, "column_found")
    return {
        "sheets": _texts(form, "sheet"),
        "units": dict(zip(found, _texts(form, "column_unit"), strict=False)),
        **{name: dict(_pairs(form, name)) for name in ("column", "value", "life")},
    }
