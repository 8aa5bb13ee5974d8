"""Texts as the English strings that programs get, in errors and answers."""

from collections.abc import Iterable

from regledger.words.texts import Composed, Language, Medium, Sentence, Text, joined


def say(words: str | Text, /, **facts: object) -> Sentence:
    """Returns a text as a sentence. It takes a text, a sentence, or the arguments of `Text`."""
    if isinstance(words, Sentence):
        return words
    text = words if isinstance(words, Text) else Text(words, **facts)
    sentence = Sentence(text.en)
    sentence.text = text
    return sentence


def listed(parts: Iterable[object], separator: str = ", ", spec: str = "") -> Sentence:
    """Returns the parts as one sentence. Each is worded with the format `spec`."""
    return say(joined(parts, separator, spec))


def verbatim(text: object) -> Sentence:
    """Returns what has no translation: a user's own words, an id, or another program's message."""
    return listed([text])


def on_pages(usual: Sentence, on_page: Text) -> Sentence:
    """Returns a sentence that reads differently on a page, such as a link in place of a command."""
    return say(Composed(_by_medium, usual, on_page))


def _by_medium(language: Language, medium: Medium, usual: Sentence, on_page: Text) -> str:
    return (on_page if medium == "page" else usual).to(language, medium)
