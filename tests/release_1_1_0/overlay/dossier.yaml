format: 1
title: Life test to a customer specification
document: {data_source: Constructed}
ruleset: customer.yaml
scope: [life]
device:
  part_number: constructed
  kind: laser_diode
  limits: {wavelength: {change: 2 nm}}
tests:
  - {id: life, kind: life, stress: {temperature: 85 °C}, measured_at: 25 °C, readings: life.csv}
