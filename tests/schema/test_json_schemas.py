import json

import jsonschema
import pytest
import yaml

import qualify
from qualify.schema.json_schemas import json_schemas
from tests.support import EXAMPLES, ROOT


def validator(name):
    return jsonschema.Draft202012Validator(
        json.loads((ROOT / "schemas" / f"{name}.schema.json").read_text("utf-8"))
    )


def test_the_files_are_current():
    assert {path.name: path.read_text("utf-8") for path in (ROOT / "schemas").iterdir()} == json_schemas(), (
        "run make schemas"
    )


@pytest.mark.parametrize(
    ("name", "patterns"),
    [
        ("dossier", ["fixtures/examples/*/dossier.yaml"]),
        ("ruleset", ["rulesets/*.yaml", "fixtures/examples/*/customer.yaml"]),
    ],
)
def test_an_editor_accepts_our_own_files_and_not_a_wrong_key(name, patterns):
    for path in (path for pattern in patterns for path in ROOT.glob(pattern)):
        data = json.loads(json.dumps(yaml.safe_load(path.read_text("utf-8")), default=str))
        assert [error.json_path for error in validator(name).iter_errors(data)] == [], path
        assert not validator(name).is_valid(data | {"titel": "x"})


def test_a_result_fits_its_schema_and_reads_back():
    result = qualify.evaluate(EXAMPLES / "cooled-module")
    validator("result").validate(result.model_dump(mode="json"))
    assert qualify.Result.model_validate_json(result.model_dump_json()) == result
