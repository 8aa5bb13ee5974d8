"""Everything that people read, in English and German.

The code holds the English. The German is in the gettext catalogue `de.po` beside this file, which
`scripts/translate` keeps in step with the code. Only a `Label` has its German in the code.
"""

from regledger.words.folding import folded
from regledger.words.sentences import listed, on_pages, say, verbatim
from regledger.words.texts import (
    NAMES,
    Composed,
    Label,
    Language,
    Medium,
    Option,
    Sentence,
    Text,
    Word,
    either,
    formatted,
    in_context,
    joined,
    plural,
    reworded,
    worded,
)

__all__ = [
    "NAMES",
    "Composed",
    "Label",
    "Language",
    "Medium",
    "Option",
    "Sentence",
    "Text",
    "Word",
    "either",
    "folded",
    "formatted",
    "in_context",
    "joined",
    "listed",
    "on_pages",
    "plural",
    "reworded",
    "say",
    "verbatim",
    "worded",
]
