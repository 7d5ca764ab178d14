"""What the form calls a place, and how it sums up what stands there."""

from collections.abc import Iterator

from qualify.read.formats.yaml_tree import Place
from qualify.schema.dossier.device import DIRECTIONS
from qualify.web.form.contents import Contents
from qualify.web.form.labels import Label, capitalised, item_name, name_in_words, spelt_out
from qualify.web.form.offers import choices_of, declared_entries, entry_choices
from qualify.web.form.places import on_the_way
from qualify.web.form.shapes import Shape, shape_at
from qualify.wording.names import within_a_sentence

_NAMING_KEYS = ("id", "name", "unit", "lot")
_LONGEST_SUMMARY = 90
_OF_THE_WHOLE = "Report"


def _name_of_item(contents: Contents, place: Place, shape: Shape) -> str:
    noun = capitalised(item_name(shape.key))
    if place not in contents.written_places:
        return f"New {item_name(shape.key)}"
    if shape.short_key:
        parts = (contents.text_at(*place, key) for key in ("file", "sheet", "block"))
        return f"{noun} {', '.join(filter(None, parts))}"
    for key in _NAMING_KEYS:
        if name := contents.text_at(*place, key):
            return f"{noun} {name}"
    return f"{noun} {int(place[-1]) + 1}"


def _label_of_entry(contents: Contents, mapping: Shape, name: str) -> Label:
    if (declared := declared_entries(contents, mapping)) is not None:
        return declared.get(name, Label(name_in_words(name)))
    if (choices := entry_choices(contents, mapping)) is not None:
        return Label(choices.get(name, name))
    return Label(f'Meaning of the {item_name(mapping.key)} "{name}"', mapping.label.help)


def label_at(contents: Contents, place: Place) -> Label:
    if not place:
        return Label("The dossier")
    shape = shape_at(place)
    holder = shape_at(place[:-1])
    if shape is None or holder is None:
        return Label(f'Unknown entry "{place[-1]}"')
    if holder.kind == "list":
        return Label(_name_of_item(contents, place, shape))
    if holder.kind == "mapping":
        return _label_of_entry(contents, holder, str(place[-1]))
    return shape.label


def _says_where(place: Place, of: Place) -> bool:
    """An item says which list it is in, and a label such as "Stress temperature" which group."""
    holder = shape_at(place[:-1])
    if holder is None or holder.kind != "group":
        return True
    is_inside_an_item = isinstance(of[len(place)], int) and len(of) > len(place) + 1
    return len(place) == 1 and not is_inside_an_item


def heading_of(contents: Contents, place: Place) -> str:
    """Return what a place belongs to, as in "Test 85C, failed unit L85-07"."""
    names = [label_at(contents, each).text for each in on_the_way(place[:-1]) if _says_where(each, place)]
    if not names:
        return _OF_THE_WHOLE
    first, *others = names
    return ", ".join([first, *map(within_a_sentence, others)])


def _values_in_words(contents: Contents, place: Place) -> Iterator[str]:
    shape = shape_at(place)
    text = contents.text_at(*place)
    if not text:
        for step in contents.steps_under(*place):
            yield from _values_in_words(contents, (*place, step))
    elif shape is None or shape.key in ("Requirement.min", "Requirement.max"):
        yield f"{within_a_sentence(_lead_in(shape, place))} {text}".strip()
    elif shape.key == "_StatedMetric.confidence":
        yield f"{text} confidence"
    elif text not in ("true", "false"):
        label, _, _ = (choices_of(contents, shape) or {}).get(text, "").partition(":")
        yield label or text


def _lead_in(shape: Shape | None, place: Place) -> str:
    if shape is not None:
        return shape.label.text
    if place[-2:-1] == ("end_of_life",) and place[-1] in DIRECTIONS:
        return spelt_out(str(place[-1]))
    return name_in_words(str(place[-1]))


def summary_of(contents: Contents, place: Place) -> str:
    """Return the first values under a place, for the line of its fold."""
    shape = shape_at(place)
    steps = contents.steps_under(*place)
    if shape and shape.kind in ("list", "mapping") and not shape.is_field:
        parts = [label_at(contents, (*place, step)).text for step in steps]
    else:
        title = label_at(contents, place).text
        parts = [each for each in _values_in_words(contents, place) if not title.endswith(f" {each}")]
    summary = ", ".join(parts)
    if len(summary) > _LONGEST_SUMMARY:
        return f"{summary[:_LONGEST_SUMMARY]}…"
    return summary
