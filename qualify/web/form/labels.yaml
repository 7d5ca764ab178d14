# What the form calls each key of a dossier, in the order that it shows them: "Label | One line of help".
# A model has the keys of its bases too, unless it names them again.
keys:
  Dossier:
    format: Format of the dossier | This release reads format 1.
    title: Title of the report | It is printed on the first page.
    document: Document | What identifies the report.
    ruleset: Ruleset | The standard or specification that the part is judged by.
    scope: What the report claims | Tick each part that your tests are meant to show. Only those are judged.
    device: Part | The device that is qualified.
    settings: Settings of the ruleset | Values that the ruleset leaves to you.
    uncertainty: Measurement uncertainty | A unit nearer to a limit than this neither passes nor fails.
    use: Use conditions | How the part runs in service.
    tests: Tests | Each test that was run, with its conditions and its data.
    equipment: Equipment and calibration | One entry for each instrument and certificate.
    wear_out: Wear-out mechanisms | Each way in which the part ages until its life ends.
    random: Sudden (random) failures | Failures that come at a constant rate.
    derating: Other use temperatures | The report gives the figures at each. One to a line.
    requirements: Requirements | What the figures must meet.
    claims: Claims to check | Figures that someone else states, such as those of a data sheet.
    waivers: Waivers | A waiver excuses missing evidence or a test condition, never a measured failure.
    exclusions: Excluded units | Units that do not count, each with its reason.
    sign_off: Who signs | One role to a line, such as author, quality and customer. The first certifies.
  Document:
    number: Report number | Such as QR-2026-014.
    revision: Revision | Such as B.
    date: Date of the report | Year, month and day, such as 2026-11-30.
    customer: Customer | Who the report is for.
    lots: Production lots | One to a line.
    laboratory: Laboratory | Where the tests were run.
    equipment: Equipment used | One to a line. For calibration dates, see Tests.
    data_source: Source of the data | Whose data these are, or that they are constructed.
    logo: Logo | The name of a PNG or JPEG file in the dossier's folder.
    paper: Paper size | Of the PDF.
  Device:
    part_number: Part number | Such as LD-1310.
    kind: Kind of part | It decides which rules apply.
    manufacturer: Manufacturer | Who makes the part.
    structure: Structure of the laser chip | It selects the default activation energy.
    cooled: Has a cooler (TEC) | For a module.
    monitor_photodiode: Has a monitor photodiode | For a module.
    rated_power: Rated optical power | Kinks and the operating current are found from it.
    max_current: Highest rated drive current | From the data sheet.
    breakdown_voltage: Breakdown voltage | Of the photodiode.
    thermal_resistance: Thermal resistance | From the junction to the case. It gives the junction temperature.
    thermal_time_constant: Thermal time constant | For heating by pulses.
    operating_temperature: Rated operating temperature | From the data sheet.
    limits: Limits of the specification | What each measured parameter must stay within.
    traits: Properties that the ruleset asks about | They decide which tests the part needs.
    ratings: Ratings that the ruleset asks for | From the data sheet.
  TemperatureRange:
    min: Lowest operating temperature | Such as -5 °C.
    max: Highest operating temperature | Such as 70 °C.
  Specification:
    min: Lower limit | A reading at this value passes.
    max: Upper limit | A reading at this value fails.
    increase: Limit on an increase | From the first reading.
    decrease: Limit on a decrease | From the first reading.
    change: Limit on a change either way | From the first reading.
    at: Only when measured at | If left out, the limits hold at every temperature.
  Stress:
    temperature: Stress temperature | Of the oven, such as 85 °C.
    current: Drive current | During the stress, such as 80 mA.
    power: Optical output power | During the stress, such as 10 mW.
    voltage: Forward voltage | During the stress.
    reverse_bias: Reverse bias | Such as 20 V.
    humidity: Relative humidity | Such as 85 %.
    duty_cycle: Duty cycle | For pulsed drive.
    pulse_width: Pulse width | For pulsed drive.
    low: Cold end of the cycle | Such as -40 °C.
    high: Hot end of the cycle | Such as 85 °C.
  Step:
    duration: Length of the step | What the step leaves empty is taken from the test's stress.
  ProfilePart:
    share: Share of the time in service | The shares must add up to 100 %.
    temperature: Temperature in service | During this share of the time.
    current: Drive current in service | During this share of the time.
    power: Optical power in service | During this share of the time.
    voltage: Forward voltage in service | During this share of the time.
  Use:
    temperature: Temperature in service | The lives and failure rates are given for it. Such as 40 °C.
    current: Drive current in service | Such as 60 mA.
    power: Optical power in service | Such as 10 mW.
    service_life: Service life | How long the part must work, such as 20 years.
    voltage: Forward voltage in service | Needed only if a test was accelerated by voltage.
    reverse_bias: Reverse bias in service | Such as 5 V.
    humidity: Relative humidity in service | Such as 50 %.
    profile: Mission profile | For a part that runs under several conditions, each for a share of the time.
  Test:
    id: Short name of the test | The report refers to the test by it.
    kind: Kind of test | It decides which rules judge the test, and whether it feeds the prediction.
    duration: Duration | If left out, the span of the readings.
    cycles: Number of cycles | If left out, the span of the readings.
    measured_at: Temperature of the readings | At which the units were measured, such as 25 °C.
    stress: Stress | The conditions during the test.
    failures: Units that died | A death fails a life or environmental test.
    counts: Counts of units and failures | For a test without readings. One total, or one entry for each lot.
    readings: Files of readings | Parameters measured over time.
    sweeps: Files of L-I-V sweeps | Light and voltage against current.
    lifetimes: Files of lifetimes | The time at which each unit failed or was taken off.
    lot: Production lot | Of the units, where no column gives it.
    controls: Control units | Measured with the others, but not aged. One serial number to a line.
    name: Name in the test matrix | Such as Fibre pull.
    method: Method | The standard or procedure that the test followed.
    conditions: Conditions in words | Printed in the test matrix. No rule or figure uses them.
    start: First day | Year, month and day, such as 2026-03-01.
    date: Last day | Year, month and day, such as 2026-09-30.
    accept: Failures allowed | For a test that the ruleset does not judge.
    units_from: Tests that its units came from | Those that they went through just before.
    summary: Totals in place of data | For a test that is known only by its device hours.
    steps: Steps of the stress | For a step-stress test.
    settings: Further conditions | Those that the ruleset asks for.
    analyses: Analyses of other failures | Of units past a limit, and of those that are only counted.
    of: Units of another part | If they are a chip inside the device, or a member of its family.
  OtherPart:
    part_number: Part number of the tested units | Of the chip or the family member.
    kind: Kind of the tested units | The device's own kind makes them a member of its family.
    reason: Why they speak for the device | It is printed in the report.
  LotCount:
    units: Units tested | A whole number.
    failures: Units that failed | 0 if none did.
    lot: Production lot | If left out, the counts are of the whole test.
  Summary:
    units: Units tested | A whole number.
    device_hours: Device hours | The hours of all units, added up.
    random_failures: Sudden (random) failures | 0 if there were none.
  AnalysisText:
    mode: How it failed | Such as facet damage. It is printed, and changes no figure.
    analysis: What the failure analysis found | It is printed, and changes no figure.
    corrective_action: Corrective action | It is printed, and changes no figure.
  Analysis:
    unit: Serial number | If left out, one of the failures that are only counted.
  Failure:
    unit: Serial number | As the data have it.
    kind: Kind of failure | If the unit did not die, remove it under Tests, and exclude it with the reason.
    time: Time of the failure | If left out, its last good reading.
    cycles: Cycles at the failure | For a cycling test.
    note: Note | It is printed in the report.
  Table:
    file: File | In the dossier's folder. A * stands for any characters.
    sheet: Sheet | Needed if several sheets hold a table. A * reads them all.
    block: Block | Words from the title of the blocks to read, such as Oven 2.
    decimal: Decimal mark | Needed where 1,200 or 1.200 can be read in two ways.
    encoding: Character encoding | Of a text file, such as cp1252. It is found by itself if it can be.
    not_measured: Words that mean "not measured" | One to a line, such as n/a. Never a word for a unit that died.
    aged: Labels that are aged units | Though they read like a reference, such as REF-3. One to a line.
    columns: Meanings of columns | For a header that is not understood. The Data tab shows each column in its sheet.
  TimedTable:
    unit: Serial number of the unit | For a file that holds one unit.
    time: Time of this readout | The hours of stress before it, for a file that holds one readout.
    cycles: Cycles before this readout | For a file that holds one readout.
    measured_at: Temperature of these readings | Such as 25 °C.
    date_order: Order of the dates | Needed where 03/04/2025 can be read in two ways.
    start: Start of the stress | For time stamps, such as 2025-03-01 08:00. If left out, each unit's first reading.
    pauses: Pauses | Times when the stress was off.
  Pause:
    from: Stress off at | Such as 2025-03-08 06:00.
    to: Stress on again at | Such as 2025-03-09 18:00.
  ReadingsTable:
    parameter: What the table holds | Where the sheet does not say.
    in: Unit of the readings | Where the sheet does not say, such as mA or mW.
    readouts_in: Unit of the numbers across the top | Where the sheet does not say.
    layout: Layout of the table | It is found by itself if the headers show it.
  LifetimesTable:
    extrapolated: Are the lives projections? | If they are, the test needs its duration too.
    statuses: Meanings of the status codes | What each code or word of the status column means.
    modes: Meanings of the failure modes | Whether each word is a sudden failure or wear-out.
  Equipment:
    name: Instrument | Such as thermal chamber TC-1.
    calibrated: Calibrated on | Year, month and day, such as 2026-01-15.
    due: Calibration holds until | Year, month and day, such as 2027-01-14.
    tests: Tests that used it | With none ticked, every test.
  WearOut:
    name: Name of the mechanism | Such as laser, or fibre alignment.
    parameter: Parameter whose drift ends the life | One that the tests measured.
    end_of_life: End of life | Such as an increase of 50 %. If left out, the ruleset's, if it has one.
    tests: Tests that it is fitted to | With none ticked, all life tests and accelerated tests.
    activation_energy: Activation energy | If left out, it is fitted if the data allow, or else the ruleset's default.
    current_exponent: Current exponent | Life goes as the current to the power of minus this.
    current_coefficient: Current coefficient | For an exponential law of the current, in place of the exponent.
    power_exponent: Optical power exponent | Life goes as the optical power to the power of minus this.
    humidity_exponent: Humidity exponent | Peck's exponent of the relative humidity.
    voltage_exponent: Voltage exponent | It acts on the reverse bias, or else on the voltage.
    interaction: Interaction of temperature and current | The generalised Eyring term.
    acceleration: Acceleration model | For a step-stress test, each unit can have its own.
    mechanism: Defaults to use | Not stated, they follow from the parameter and the part.
    path: Form of the drift | It is always tested against the readings.
    path_exponent: Exponent of a power law | If left out, it is fitted for each unit.
    ignore_before: Leave out readings before | For early settling.
    distribution: Distribution of the lives | Not stated, the ruleset's.
    sigma: Known lognormal sigma | Only for a test with few failures or none.
    shape: Known Weibull shape | Only for a test with few failures or none.
    method: Method of the fit | How the distribution is fitted to the lives.
    plotting_position: Plotting position | For rank regression.
    regression: Direction of the regression | For rank regression.
    percentiles: Further lives to give | By the share that has worn out, such as 10 %. One to a line.
    reported: A supplier's figures in place of data | For a mechanism of which you have no readings.
  Reported:
    median_life: Reported median life | Under the stress of the supplier's test.
    sigma: Reported lognormal sigma | Give this, or the Weibull shape.
    shape: Reported Weibull shape | Give this, or the lognormal sigma.
    units: Units behind the figures | Without it there are no confidence limits.
    stress: Stress of the supplier's test | At which the median life holds.
  Random:
    activation_energy: Activation energy of sudden failures | If left out, the ruleset's default.
    current_exponent: Current exponent | The rate goes as the current to this power.
    power_exponent: Optical power exponent | The rate goes as the optical power to this power.
    tests: Tests whose hours count | With none ticked, all life, retest, accelerated and field tests.
  _StatedMetric:
    metric: Figure | One FIT is one failure in a billion device hours.
    confidence: Confidence | If left out, the ruleset's highest level.
    at: At the age of | For a rate or a share. If left out, the service life.
  Requirement:
    metric: Figure | One FIT is one failure in a billion device hours.
    max: At most | For a failure rate, or a share worn out.
    min: At least | For a life.
  Claim:
    metric: Figure | One FIT is one failure in a billion device hours.
    value: Claimed value | It is unsupported if it flatters the recomputed figure.
    confidence: Confidence | If the claim states one.
    source: Source | Such as the data sheet.
  Waiver:
    rule: Rule to waive | Choose a rule, a parameter, or both.
    parameter: Parameter or condition to waive | Choose a rule, a parameter, or both.
    test: Only in test | Not stated, in every test.
    reason: Reason | It is printed on the first page.
  Exclusion:
    unit: Serial number | As the data have it.
    test: Only from test | Not stated, from every test.
    reason: Reason | It is printed on the first page.

# What one item of a list, or one entry of a table, is called.
items:
  Dossier.tests: test
  Dossier.equipment: instrument
  Dossier.wear_out: mechanism
  Dossier.requirements: requirement
  Dossier.claims: claim
  Dossier.waivers: waiver
  Dossier.exclusions: exclusion
  Dossier.settings: setting
  Dossier.uncertainty: uncertainty
  Device.limits: limit
  Device.traits: property
  Device.ratings: rating
  Use.profile: condition
  Test.steps: step
  Test.settings: condition
  Test.failures: failed unit
  Test.analyses: analysis
  Test.readings: file
  Test.sweeps: file
  Test.lifetimes: file
  Test.counts: count
  Table.columns: column
  TimedTable.pauses: pause
  LifetimesTable.statuses: status
  LifetimesTable.modes: failure mode

# Each word that the schema allows, spelt out. Under a key, a word means something else there.
words:
  any:
    "true": "Yes"
    "false": "No"
    "1": Format 1
    A4: A4
    Letter: Letter
    screening: "Screening: burn-in and other screens of every unit"
    life: "Life test: the ruleset's limits and sample size for its life test"
    environmental: "Environmental tests: temperature cycling, storage, humidity and others"
    prediction: "Prediction: lives and failure rates in service, from life tests or accelerated tests"
    laser_diode: Laser diode
    laser_module: Laser module
    photodiode: Photodiode
    vcsel: Vertical-cavity surface-emitting laser (VCSEL)
    buried_heterostructure: Buried heterostructure
    buried_crescent: Buried crescent
    ridge_waveguide: Ridge waveguide
    other: Other
    stress: In the oven, under stress
    random: "Sudden (random): it died without ageing towards it"
    wear_out: "Wear-out: it aged until it failed"
    ".": Point, as in 1.5
    ",": Comma, as in 1,5
    day_first: Day first, as in 31/12/2025
    month_first: Month first, as in 12/31/2025
    year_first: Year first, as in 2025/12/31
    long: A row for each reading
    wide: A column for each unit or readout
    h: Hours
    min: Minutes
    days: Days
    weeks: Weeks
    cycles: Cycles
    failed: Failed
    censored: Still working at that time (censored)
    exact: Failed at exactly that time
    left: Failed at some time before
    interval: Failed between two readouts
    fit: Fit it to the data
    linear: Linear
    power: Power law
    exponential: Exponential
    auto: Chosen from the data
    per_unit: One for each unit
    shared: One for all units
    lognormal: Lognormal
    weibull: Weibull
    maximum_likelihood: Maximum likelihood
    rank_regression: Rank regression
    median: Median rank
    mean: Mean rank
    hazen: Hazen
    probability_on_time: Probability on time
    time_on_probability: Time on probability
    total_fit: Total failure rate
    wear_out_fit: Wear-out failure rate
    random_fit: Sudden (random) failure rate
    median_life: Median life
    life_1pct: Life until 1 % has worn out
    mean_life: Mean life
    fraction_failed: Share worn out
    mtbf: Mean time between failures (MTBF)
    increase: An increase of
    decrease: A decrease of
    change: A change either way of
    above: A reading above
    below: A reading below
  LifetimesTable.extrapolated:
    "false": "No: each unit was seen to fail at that time"
    "true": "Yes: they were projected from drift"
  Test.kind:
    life: Life test, judged by the ruleset's limits
    accelerated: Accelerated test, run to wear out for the prediction
    burn_in_acc: Burn-in at constant current (ACC)
    burn_in_apc: Burn-in at constant optical power (APC)
    htrb: High-temperature reverse bias (HTRB)
    component_screen: Screen of a component
    retest: Periodic retest of the life
    temperature_cycling: Temperature cycling
    storage: Storage, with no drive
    humidity: Humidity (damp heat)
    gas_analysis: Analysis of the gas inside the package
    mechanical_shock: Mechanical shock
    vibration: Vibration
    thermal_shock: Thermal shock
    esd: Electrostatic discharge (ESD)
    solderability: Solderability
    field: Field data, from parts in service
    other: Another test, which you name
  Table.columns:
    unit: Serial number
    time: Time under stress
    stamp: Date and time
    cycles: Number of cycles
    lot: Production lot
    measured_at: Temperature of the reading
    temperature: Stress temperature
    current: Drive current
    reverse_bias: Reverse bias
    humidity: Relative humidity
    power: Optical power
    voltage: Voltage
    monitor: Monitor current of a sweep
    detector: Light, in arbitrary units
    life: Time of failure, or of the end of the test
    last_good: Last time at which the unit worked
    status: Status, in words
    failed: Status, where 1 means failed
    censored: Status, where 1 means still working
    count: Number of units in the row
    mode: Failure mode
    ignore: Nothing that matters (ignore it)
