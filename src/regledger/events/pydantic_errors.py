"""Words pydantic's errors for users."""

import re
from collections.abc import Mapping
from typing import Any

from regledger.errors import said
from regledger.words import Sentence, Text, either, reworded, say

# These replace pydantic's message in both languages.
_PLAIN_WORDS = {
    "missing": say("is required"),
    **dict.fromkeys(("dict_type", "model_type"), say("must be an object in braces")),
    "list_type": say("must be a list in brackets"),
}
# English keeps pydantic's message for these. They are found by the type of error, or else by its
# first word, and the error's context fills them in.
_MEANINGS = {
    "too_short": Text("has too few entries (at least {min_length:,})"),
    "too_long": Text("has too many entries (at most {max_length:,})"),
    "string_too_short": Text("is too short (at least {min_length:,} characters)"),
    "string_too_long": Text("is longer than {max_length:,} characters"),
    "string_pattern_mismatch": Text("does not have the required form"),
    "greater_than": Text("must be greater than {gt}"),
    "greater_than_equal": Text("must be at least {ge}"),
    "less_than": Text("must be less than {lt}"),
    "less_than_equal": Text("must be at most {le}"),
    "extra_forbidden": Text("is not expected here; leave it out"),
    "literal": Text("is not allowed (possible: {expected})"),
    "enum": Text("is not allowed (possible: {expected})"),
    "model": Text("must be an object in braces"),
    "int": Text("must be a whole number"),
    "bool": Text("must be `true` or `false`"),
    "string": Text("must be a text"),
    "decimal": Text("must be a number"),
    "float": Text("must be a number"),
    "date": Text("must be a date such as `2024-12-31`"),
    "json": Text("is not valid JSON"),
}


def from_pydantic(detail: Mapping[str, Any]) -> Sentence:
    """Returns one of `ValidationError.errors()` as a sentence, without its place."""
    kind, facts = detail["type"], dict(detail.get("ctx", {}))
    if kind == "value_error":
        return said(facts["error"])
    if kind in _PLAIN_WORDS:
        return _PLAIN_WORDS[kind]
    if "expected" in facts:
        facts["expected"] = either(re.split(r"(?<=\S) or ", facts["expected"].replace("'", "`")))
    meaning = _MEANINGS.get(kind) or _MEANINGS.get(kind.partition("_")[0], Text("is not allowed"))
    return say(reworded(detail["msg"], meaning.given(**facts)))
