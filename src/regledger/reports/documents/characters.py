"""Keeps a document a PDF/A when a user's text has a character that the fonts lack.

PDF/A allows no such character. It is printed as its number instead, such as [U+4E2D].
"""

import unicodedata

import typst

# Each trial takes some milliseconds. Further characters count as lacking without one.
_MOST_TRIALS = 500


def lacking_in(text: str) -> list[str]:
    """Returns the characters of a text that a PDF/A cannot show."""
    unusual = sorted(character for character in set(text) if not character.isascii())
    tried, untried = unusual[:_MOST_TRIALS], unusual[_MOST_TRIALS:]
    return [character for character in tried if not _can_be_shown(character)] + untried


def number_of(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def _can_be_shown(character: str) -> bool:
    # A mark joins the letter before it, and may fail there although it passes alone.
    if unicodedata.category(character).startswith("M"):
        return False
    try:
        typst.compile(
            b"#sys.inputs.text",
            sys_inputs={"text": character},
            ignore_system_fonts=True,
            pdf_standards=["a-2b"],
        )
    except typst.TypstError:
        return False
    return True
