"""Values that the supplier chose, against what the data and the ruleset say.

acceleration    each energy and exponent of a wear-out life
defaults        which of the ruleset's defaults belong to a mechanism
measurement     what the dossier's own data say of a value that was not fitted
left_out        the tests that a mechanism leaves out, which have a say in that too
random_energy   the energy of random failures
random_exponents  their stated exponents
exposure        what their hours and failures say of either
implausible_energy  a pass that needs an energy far from the published ones
spread          a stated sigma or shape
end_of_life     where life ends, against the other limits on that parameter
settling        the early readings that a drift leaves out
path            a drift path, or a late start of it, that the readings cannot check
rejudging       what has passed, with another value
holds           when a doubtful value holds the verdict
"""

from qualify.engine.account.choices.acceleration import check_acceleration
from qualify.engine.account.choices.end_of_life import check_end_of_life
from qualify.engine.account.choices.implausible_energy import hold_wear_out_energy
from qualify.engine.account.choices.path import check_path
from qualify.engine.account.choices.random_energy import check_random_energy
from qualify.engine.account.choices.random_exponents import check_random_exponents
from qualify.engine.account.choices.settling import set_early_readings_aside
from qualify.engine.account.choices.spread import check_spread
from qualify.engine.account.ledger import Account


def enter(account: Account) -> None:
    for mechanism in account.prediction.mechanisms:
        if mechanism.fit:
            check_acceleration(account, mechanism.fit.underlying())
        hold_wear_out_energy(account, mechanism)
        check_spread(account, mechanism)
        check_path(account, mechanism)
        check_end_of_life(account.context, mechanism)
        set_early_readings_aside(account, mechanism.specification)
    reliability = account.prediction.reliability
    if reliability and reliability.random:
        check_random_energy(account, reliability.random)
        check_random_exponents(account, reliability.random)
