"""A place of the dossier as the page shows it: its label, its field, and what is wrong there."""

from dataclasses import dataclass, replace

from qualify.read.formats.yaml_tree import Place
from qualify.web.form.contents import Contents
from qualify.web.form.fields import Field, field_at
from qualify.web.form.labels import Label
from qualify.web.form.names import label_at
from qualify.web.form.needs import Needs
from qualify.web.form.places import as_text, element_id
from qualify.web.form.shapes import shape_at
from qualify.web.form.view import Area, View


@dataclass(frozen=True, kw_only=True)
class Entry:
    id: str
    area: Area
    place: str
    label: Label
    field: Field | None
    """None for a group, and for a key that no dossier has."""
    list_lengths: int
    is_needed: bool
    is_in_file: bool
    may_be_empty: bool
    is_lacking: bool
    """It is needed now, or will be once its item or group is written."""
    error: str = ""
    heading: str = ""
    """What it belongs to."""
    remarks: tuple[str, ...] = ()
    """What the user's files say of it."""
    removal: str = ""
    """The words on the button that takes it out of the dossier."""
    status: str = ""
    has_fold: bool = False
    has_data_files: bool = False
    is_new: bool = False
    """An entry of a mapping that is shown only because the user has asked for it."""
    is_answered: bool = False
    is_refused: bool = False
    has_focus: bool = False


@dataclass(frozen=True, kw_only=True)
class Showing:
    """All that one page is made from."""

    contents: Contents
    needs: Needs
    view: View

    def entry(self, area: Area, place: Place) -> Entry:
        contents = self.contents
        shape = shape_at(place)
        may_be_empty = shape is None or not shape.needs_answer
        entry = Entry(
            id=element_id(area, place),
            area=area,
            place=as_text(place),
            label=label_at(contents, place),
            field=None,
            list_lengths=contents.list_lengths(place),
            is_needed=place in self.needs,
            is_in_file=place in contents.written_places,
            may_be_empty=may_be_empty,
            is_lacking=place in self.needs or not (may_be_empty or place[:-1] in contents.written_places),
            error=self.needs.get(place, ""),
            has_focus=area == "value" and place == self.view.focus,
        )
        if shape is None:
            return replace(entry, removal="Remove it" if entry.is_in_file else "")
        if not shape.is_field:
            return replace(entry, has_fold=True, has_data_files=self.has_data_files(place))
        answered = self.view.answered
        if answered is None or (answered.area, answered.place) != (area, place):
            return replace(entry, field=field_at(contents, shape, place))
        return replace(
            entry,
            field=field_at(contents, shape, place, answered.typed),
            error=answered.error or entry.error,
            is_answered=True,
            is_refused=bool(answered.error),
        )

    def has_data_files(self, place: Place) -> bool:
        return any(self.contents.steps_under(*place, key) for key in ("readings", "sweeps", "lifetimes"))
