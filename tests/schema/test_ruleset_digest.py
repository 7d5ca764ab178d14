import copy
import pickle

from qualify.read.rulesets.load import built_in


def test_a_digest_that_is_kept_is_no_part_of_the_ruleset_or_of_a_changed_copy():
    ruleset = built_in("iec-tr-62572-2").model_copy()
    data = ruleset.as_data()
    unread = copy.copy(ruleset)
    digest = ruleset.sha256
    assert (ruleset, ruleset.as_data()) == (unread, data)
    assert pickle.loads(pickle.dumps(ruleset)).sha256 == digest
    assert ruleset.model_copy(update={"title": "Another"}).sha256 != digest
    assert ruleset.with_entries(ruleset.rules[1:]).sha256 != digest
