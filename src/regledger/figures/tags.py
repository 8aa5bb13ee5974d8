"""A figure's `of`, which says what it is a figure of: a voltage level, an owner, a user's label."""


class Tag(str):
    """A text that joins its parts with slashes, and still knows the parts.

    A user's label may have slashes of its own, so the parts cannot be found again by splitting.
    """

    parts: tuple[str, ...]


def tag(*parts: object) -> Tag:
    """Joins parts and other tags into one tag. It leaves out parts that are empty or None."""
    found = tuple(each for part in parts if part for each in parts_of(part))
    joined = Tag("/".join(found))
    joined.parts = found
    return joined


def parts_of(of: object) -> tuple[str, ...]:
    """Returns the parts of a tag. Anything else is one part, whatever it holds."""
    return of.parts if isinstance(of, Tag) else (str(of),)
