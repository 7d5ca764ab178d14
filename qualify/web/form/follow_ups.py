"""The questions that an answer raises, and those that it makes idle. No value that was given is touched."""

from typing import Any

from qualify.read.drafts.template import ruleset_name_for
from qualify.read.formats.yaml_tree import Place
from qualify.read.marking.unfinished import TODO, list_in, mapping_in
from qualify.schema.dossier.kinds import TEST_KINDS
from qualify.web.editing import plain_tree, with_value, without

_OVEN_KEYS = ("temperature", "low", "high")
"""A draft asks for one or two of these while it does not know the kind of a test."""
_KINDS_WITH_NO_STRUCTURE = ("photodiode", "vcsel")
_USE_KEYS = ("temperature", "current", "power", "humidity", "reverse_bias")


def with_oven_questions_fitted(content: bytes, index: int) -> bytes:
    """A shock has no oven, and a temperature cycle has two ends."""
    test = mapping_in(plain_tree(content)["tests"][index])
    traits = TEST_KINDS.get(str(test.get("kind")))
    stress = mapping_in(test.get("stress"))
    asked = [key for key in _OVEN_KEYS if key in stress]
    if traits is None or not asked or any(stress[key] != TODO for key in asked):
        return content
    place = ("tests", index, "stress")
    wanted = [key for key in _OVEN_KEYS if key in traits.stress_keys]
    if not wanted and len(asked) == len(stress):
        return without(content, place)
    for key in wanted:
        content = with_value(content, (*place, key), TODO)
    for key in asked:
        if key not in wanted:
            content = without(content, (*place, key))
    return content


def _with_part_fitted(content: bytes, old_kind: Any) -> bytes:
    """A draft that knows the kind of part chooses the ruleset by it, and asks only for what it has."""
    tree = plain_tree(content)
    device = mapping_in(tree.get("device"))
    kind = device.get("kind", TODO)
    if kind in _KINDS_WITH_NO_STRUCTURE and device.get("structure") == TODO:
        content = without(content, ("device", "structure"))
    elif (
        old_kind in _KINDS_WITH_NO_STRUCTURE
        and kind not in _KINDS_WITH_NO_STRUCTURE
        and "structure" not in device
    ):
        content = with_value(content, ("device", "structure"), TODO)
    if tree.get("ruleset") == ruleset_name_for(old_kind) != ruleset_name_for(kind):
        content = with_value(content, ("ruleset",), ruleset_name_for(kind))
    return content


def _feeds_wear_out(test: dict[str, Any]) -> bool:
    traits = TEST_KINDS.get(str(test.get("kind")))
    return traits is not None and traits.feeds_wear_out


def with_prediction_asked(content: bytes) -> bytes:
    """A draft has these questions only if it could read an ageing test, and knew it for one."""
    tree = plain_tree(content)
    aged = [test for test in map(mapping_in, list_in(tree.get("tests"))) if _feeds_wear_out(test)]
    if not aged or "prediction" not in list_in(tree.get("scope")) or "use" in tree:
        return content
    stresses = {"temperature"}.union(*(mapping_in(test.get("stress")) for test in aged))
    use = {key: TODO for key in _USE_KEYS if key in stresses}
    content = with_value(content, ("use",), use | {"service_life": TODO})
    if "wear_out" in tree:
        return content
    mechanism = {"name": "laser"}
    if mapping_in(tree.get("device")).get("kind") == "photodiode":
        mechanism = {"name": "dark current"}
    if any("readings" in test or "sweeps" in test for test in aged):
        mechanism |= {"parameter": TODO, "end_of_life": TODO}
    elif not any("lifetimes" in test for test in aged):
        return content
    return with_value(content, ("wear_out",), [mechanism])


def with_follow_ups(old: bytes, new: bytes, place: Place, *, is_question: bool) -> bytes:
    """`new` has the answer at `place`."""
    if place == ("device", "kind") and is_question:
        return _with_part_fitted(new, mapping_in(plain_tree(old).get("device")).get("kind"))
    if place == ("scope",):
        return with_prediction_asked(new)
    if place[:1] != ("tests",) or place[2:] != ("kind",):
        return new
    # One answer may hold for several tests.
    tests_before = list_in(plain_tree(old).get("tests"))
    for index, (before, after) in enumerate(zip(tests_before, plain_tree(new)["tests"], strict=False)):
        if mapping_in(before).get("kind") != mapping_in(after).get("kind"):
            new = with_oven_questions_fitted(new, index)
    return with_prediction_asked(new)
