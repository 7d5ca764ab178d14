"""The optional keys that each release always wrote. In its reports, such a key is missing and not new."""

from qualify.signing.comparison.versions import is_before

_OF_A_TEST_SINCE_1_1 = (
    "lots data device_hours used_for set_aside controls control_changes name method stated_conditions "
    "start date accept listed_failures of statistics cells"
)
_WRITTEN = {
    "1.0.0": {
        "": "format",
        "document": "number revision date customer lots laboratory equipment data_source logo paper",
        "findings": (
            "limit limit_value worst_value worst_unit margin value_unit failed_units undecided_units note"
        ),
        "wear_out": (
            "sample_size parameter end_of_life path path_exponent path_bic activation_energy_ev "
            "current_exponent current_coefficient_per_a power_exponent humidity_exponent interaction "
            "interaction_p_value sigma shape scale_h median_life_h life_1pct_h percentiles log_likelihood "
            "r_squared variants cells step_checks units"
        ),
        "wear_out.variants": "log_likelihood",
        "random": "variants",
        "requirements": "more_device_hours",
        "claims": "device_hours_needed",
        "waivers": "parameter rule test",
        "exclusions": "test",
        "files": "tables",
    },
    "1.1.0": {
        "": "equipment derating parameter_labels model_assumptions not_shown screened_drift",
        "device": "traits ratings",
        "ruleset": "revision base_verdict",
        "tests": _OF_A_TEST_SINCE_1_1,
        "tests.cells": _OF_A_TEST_SINCE_1_1,
        "tests.listed_failures": "time_h cycles kind note",
        "tests.cells.listed_failures": "time_h cycles kind note",
        "findings": "holds changed_by cell",
        "screened_drift": "cell",
        "derating": "not_supported notes",
        "random": "current_exponent power_exponent fitted mtbf_h cells",
        "wear_out": (
            "mean_life_h is_spread_stated is_distribution_free lots paths readings "
            "extrapolation_in_time least_acceleration_factor voltage_exponent early_failures"
        ),
        "wear_out.activation_energy_ev": "overlay",
        "wear_out.current_exponent": "overlay",
        "wear_out.current_coefficient_per_a": "overlay",
        "wear_out.power_exponent": "overlay",
        "wear_out.humidity_exponent": "overlay",
        "wear_out.voltage_exponent": "overlay",
        "wear_out.interaction": "overlay",
        "wear_out.variants": "confidence_percent",
        "files.tables": "lot_column",
    },
}
_FIRST_RELEASE = "1.0.0"


def keys_of(version: str) -> set[str]:
    """Return them as paths without indices. A version before the first release gains nothing by it."""
    releases = [each for each in _WRITTEN if each == _FIRST_RELEASE or not is_before(version, each)]
    return {
        f"{parent}.{key}".lstrip(".")
        for release in releases
        for parent, keys in _WRITTEN[release].items()
        for key in keys.split()
    }
