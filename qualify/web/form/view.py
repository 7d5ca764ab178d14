"""What a request says of the page that sent it. None of it is stored: the dossier is the only state."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from werkzeug.datastructures import MultiDict

from qualify.read.formats.yaml_tree import Place
from qualify.web.form.fields import Typed
from qualify.web.form.places import after_removal, from_text

Area = Literal["question", "proposal", "value"]
"""One value may have a field in each."""


@dataclass(frozen=True, kw_only=True)
class Answered:
    """The field that the request came from."""

    area: str
    place: Place
    typed: Typed | None = None
    error: str = ""
    """Why what was typed is not saved."""


@dataclass(frozen=True, kw_only=True)
class View:
    asked: tuple[Place, ...] = ()
    """The questions on the page. They stay where they are once they are answered."""
    unfolded: frozenset[Place] = frozenset()
    """Only these folds are sent with their content. One that is not in the file is a new, empty item."""
    focus: Place | None = None
    answered: Answered | None = None
    renumbered: Place | None = None
    """A list that has just lost an item."""

    @classmethod
    def of_page(cls, sent: MultiDict[str, str]) -> Self:
        return cls(
            asked=tuple(map(from_text, sent.getlist("asked"))),
            unfolded=frozenset(map(from_text, sent.getlist("unfolded"))),
        )

    def without(self, removed: Place) -> Self:
        def moved(places: tuple[Place, ...]) -> tuple[Place, ...]:
            return tuple(filter(None, (after_removal(place, removed) for place in places)))

        unfolded = frozenset(moved(tuple(self.unfolded)))
        holder = removed[:-1]
        return replace(self, asked=moved(self.asked), unfolded=unfolded, focus=holder, renumbered=holder)
