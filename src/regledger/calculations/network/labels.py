"""One network's figures and notes, marked as its own for a statement that holds several."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from regledger.figures import Figure, Kind, Named, Note, Wording, tag
from regledger.law.plan import ASSUMED_QUANTITIES
from regledger.words import Text, Word, joined


@dataclass(frozen=True, eq=False, kw_only=True)
class _WithNetwork(Wording):
    """A wording with a network's id in front of it. The id is the note's last argument."""

    original: Wording

    def text(self, arguments: Sequence[Word], items: Text) -> Text:
        *others, network = arguments
        return joined([network, self.original.text(others, items)], ": ")


@cache
def _with_network(wording: Wording) -> Wording:
    return _WithNetwork(wording.kind, wording.template, wording.asks_for, original=wording)


def about(network: str, notes: Iterable[Note]) -> frozenset[Note]:
    """Puts a network's id in front of notes.

    An unconfirmed public figure is the same for everyone, so its note stays as it is.
    """
    return frozenset(
        note
        if note.wording.kind is Kind.UNCONFIRMED or _is_about(network, note)
        else Note(_with_network(note.wording), (*note.arguments, network), note.item)
        for note in notes
    )


def _is_about(network: str, note: Note) -> bool:
    return isinstance(note.wording, _WithNetwork) and note.arguments[-1] == network


class Labels:
    """Copies derivations with a network's id in front of each figure's `of`.

    Two networks' figures would otherwise have the same name, year and `of`.
    What rests on other streams alone, such as a price ratio, is not copied.
    """

    def __init__(self, network: str, is_own: Callable[[int], bool], *, in_notes: bool) -> None:
        """Takes `is_own`, which says whether the event at a position is one of the network's."""
        self._network, self._is_own, self._in_notes = network, is_own, in_notes
        # By identity: the original, so that it stays alive, and its copy.
        self._copies: dict[int, tuple[Figure, Figure]] = {}
        self._foreign: set[int] = set()

    def __call__(self, figure: Named) -> Named:
        pending: list[Figure] = [figure]
        while pending:
            if waiting := [each for each in pending[-1].operands if id(each) not in self._copies]:
                pending += waiting
            elif id(node := pending.pop()) not in self._copies:
                self._copies[id(node)] = node, self._copy(node)
        copy = self._copies[id(figure)][1]
        assert isinstance(copy, Named)
        return copy

    def _copy(self, node: Figure) -> Figure:
        if node.operator == "constant" or self._is_shared(node):
            return node
        operands = tuple(self._copies[id(each)][1] for each in node.operands)
        if self._is_foreign(node):
            self._foreign.add(id(node))
            return node
        notes = about(self._network, node.notes) if self._in_notes else node.notes
        if not isinstance(node, Named):
            return Figure(node.value, node.operator, operands, notes)
        of = tag(self._network, node.of)
        copy = Named(node.value, operands[0] if operands else None, node.quantity, node.year, of)
        copy.notes, copy.read_at, copy.variant = notes, node.read_at, node.variant
        return copy

    def _is_shared(self, node: Figure) -> bool:
        """Recognises a plan's assumption, whose one cell in a workbook all networks follow."""
        return isinstance(node, Named) and node.quantity in ASSUMED_QUANTITIES

    def _is_foreign(self, node: Figure) -> bool:
        if isinstance(node, Named) and node.read_at:
            return not self._is_own(node.read_at[0])
        inputs = [each for each in node.operands if each.operator != "constant"]
        return bool(inputs) and all(id(each) in self._foreign for each in inputs)


class WorkedOutAgain(Labels):
    """Copies derivations that rest on made-up events, with a word in front of each `of`.

    Every derived figure may differ from the real one. A recorded input does not, and so it keeps
    its address. Begin the word with a capital letter, which no network's id has.
    """

    def __init__(self, word: str) -> None:
        super().__init__(word, lambda _: True, in_notes=False)

    def _is_shared(self, node: Figure) -> bool:
        return False

    def _is_foreign(self, node: Figure) -> bool:
        return isinstance(node, Named) and bool(node.read_at)
