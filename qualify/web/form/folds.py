"""Every value that a dossier has or could have, in groups that unfold."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from qualify.read.formats.yaml_tree import Place
from qualify.web.form.contents import Contents
from qualify.web.form.entries import Entry, Showing
from qualify.web.form.labels import Label, item_name
from qualify.web.form.names import label_at, summary_of
from qualify.web.form.offers import Choices, declared_entries, entry_choices
from qualify.web.form.places import as_text, element_id, is_within, nearest_shown, on_the_way
from qualify.web.form.shapes import Shape, shape_at
from qualify.web.form.view import View


class _Section(NamedTuple):
    """The fold of one key of the dossier, which shows some others too."""

    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()
    label: Label | None = None


REQUIREMENTS: Place = ("requirements",)
_SECTIONS = {
    "device": _Section(),
    "use": _Section(after=("derating",)),
    "tests": _Section(after=("equipment",)),
    "wear_out": _Section(),
    "random": _Section(),
    "claims": _Section(),
    "waivers": _Section(),
    "exclusions": _Section(),
    "document": _Section(before=("title",), after=("sign_off",), label=Label("Document, and who signs")),
    "settings": _Section(
        before=("ruleset", "scope"), after=("uncertainty", "format"), label=Label("Ruleset and its settings")
    ),
}


@dataclass(frozen=True, kw_only=True)
class Adder:
    """A button that shows a new item, which is written once it has a value."""

    text: str
    place: str
    """Of the new item; or of the mapping, if the user names the entry."""
    is_named: bool = False
    names: Choices | None = None
    also_unfolds: str = ""


@dataclass(frozen=True, kw_only=True)
class Fold:
    id: str
    place: str
    label: Label
    summary: str
    need_count: int
    error: str
    list_lengths: int
    is_open: bool
    is_renumbered: bool
    has_focus: bool
    has_data_files: bool
    removal: str = ""
    parts: tuple["Entry | Fold | Adder", ...] = ()


def _section_of(key: str | int) -> Place:
    for main, section in _SECTIONS.items():
        if key in (*section.before, *section.after):
            return (main,)
    return (key,)


def _within_reach(contents: Contents, place: Place) -> Place:
    """An item beyond the end of its list is the next new one."""
    reached: Place = ()
    for step in nearest_shown(place):
        if isinstance(step, int):
            reached = (*reached, min(step, len(contents.steps_under(*reached))))
        else:
            reached = (*reached, step)
    return reached


def unfolded_to(contents: Contents, view: View, place: Place) -> View:
    """Return the view with a place unfolded and focused. In a new item, its first field has the focus."""
    place = _within_reach(contents, place)
    if not place:
        return view
    shape = shape_at(place)
    if shape and shape.kind == "group" and place not in contents.written_places:
        place = (*place, next(iter(shape.members)))
    return replace(view, unfolded=view.unfolded | {_section_of(place[0]), *on_the_way(place)}, focus=place)


def _steps(showing: Showing, place: Place, shape: Shape) -> list[str | int]:
    contents = showing.contents
    written = contents.steps_under(*place)
    if shape.kind == "list":
        indices: list[str | int] = [step for step in written if isinstance(step, int)]
        if (*place, len(indices)) in showing.view.unfolded:
            indices.append(len(indices))
        return indices
    keys = [step for step in written if isinstance(step, str)]
    if shape.kind == "group":
        return list(dict.fromkeys([*shape.members, *keys]))
    wanted = sorted(str(each[-1]) for each in showing.view.unfolded if each and each[:-1] == place)
    return list(dict.fromkeys([*(declared_entries(contents, shape) or ()), *keys, *wanted]))


def _adders(contents: Contents, place: Place, shape: Shape) -> Iterator[Adder]:
    if shape.kind == "group" or declared_entries(contents, shape) is not None:
        return
    noun = item_name(shape.key)
    text = f"Add {'an' if noun[0] in 'aeiou' else 'a'} {noun}"
    if shape.kind == "mapping":
        yield Adder(text=text, place=as_text(place), is_named=True, names=entry_choices(contents, shape))
        return
    new = (*place, len(contents.steps_under(*place)))
    if place == ("tests",):
        counts = as_text((*new, "counts", 0))
        yield Adder(text=f"{text} with counts only", place=as_text(new), also_unfolds=counts)
    yield Adder(text=text, place=as_text(new))


def _part(showing: Showing, place: Place) -> Entry | Fold:
    shape = shape_at(place)
    if shape is not None and not shape.is_field:
        return _fold(showing, place, shape)
    entry = showing.entry("value", place)
    return replace(entry, is_new=place in showing.view.unfolded and not entry.is_in_file)


def _is_pointless(showing: Showing, place: Place) -> bool:
    """Whether it is a mapping for which the ruleset declares no entry."""
    shape = shape_at(place)
    if shape is None or place in showing.contents.written_places or place in showing.view.unfolded:
        return False
    return declared_entries(showing.contents, shape) == {}


def _removal(contents: Contents, place: Place, shape: Shape) -> str:
    holder = shape_at(place[:-1])
    if place not in contents.written_places or holder is None or shape.is_required:
        return ""
    if holder.kind != "group":
        return f"Remove this {item_name(shape.key)}"
    is_inner_group = shape.kind == "group" and len(place) > 1
    if is_inner_group or not contents.holds_values(place):
        return "Remove these values"
    return ""


def _fold(showing: Showing, place: Place, shape: Shape) -> Fold:
    contents = showing.contents
    view = showing.view
    fold = Fold(
        id=element_id("fold", place),
        place=as_text(place),
        label=label_at(contents, place),
        summary=summary_of(contents, place),
        need_count=sum(is_within(each, place) for each in showing.needs),
        error=showing.needs.get(place, ""),
        list_lengths=contents.list_lengths(place),
        is_open=place in view.unfolded or place == REQUIREMENTS,
        is_renumbered=place == view.renumbered,
        has_focus=place == view.focus,
        has_data_files=showing.has_data_files(place),
        removal=_removal(contents, place, shape),
    )
    if not fold.is_open:
        return fold
    inner = [(*place, step) for step in _steps(showing, place, shape)]
    parts = [_part(showing, each) for each in inner if not _is_pointless(showing, each)]
    return replace(fold, parts=(*parts, *_adders(contents, place, shape)))


def _fold_of_key(showing: Showing, key: str) -> Fold:
    fold = _part(showing, (key,))
    assert isinstance(fold, Fold)
    return fold


def requirements(showing: Showing) -> Fold:
    """They have a form of their own to add one."""
    fold = _fold_of_key(showing, "requirements")
    return replace(fold, parts=tuple(part for part in fold.parts if not isinstance(part, Adder)))


def sections(showing: Showing) -> Iterator[Fold]:
    for key, section in _SECTIONS.items():
        fold = _fold_of_key(showing, key)
        need_count = sum(_section_of(place[0]) == (key,) for place in showing.needs if place)
        fold = replace(fold, label=section.label or fold.label, need_count=need_count)
        if section.before:
            fold = replace(fold, summary=summary_of(showing.contents, section.before[:1]))
        if fold.is_open:
            before = [_part(showing, (each,)) for each in section.before]
            after = [_part(showing, (each,)) for each in section.after]
            fold = replace(fold, parts=(*before, *fold.parts, *after))
        yield fold


def places_shown(fold: Fold) -> Iterator[str]:
    """The card of the requirements has no line for a problem of the list itself."""
    if fold.is_open and fold.place != as_text(REQUIREMENTS):
        yield fold.place
    for part in fold.parts:
        if isinstance(part, Fold):
            yield from places_shown(part)
        elif isinstance(part, Entry):
            yield part.place
