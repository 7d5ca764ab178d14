# An overlay: what one customer asks for beyond the standard. Constructed, as an example.
format: 1
name: example-systems-ld-7
title: Example Systems specification LD-7, for laser diodes
extends: iec-tr-62572-2

parameters:
  noise: {label: Relative intensity noise, units: [dB/Hz], aliases: [RIN]}

changes:
  - change: life.threshold-current
    set:
      source: {clause: LD-7 4.1, basis: printed}
      fails_at:
        - {initial_below: 20 mA, increase: 5 mA}
        - {increase: 30 %}
    reason: The driver has room for 30 % more bias current.
  - add:
      id: life.noise
      section: life
      source: {clause: LD-7 4.2, basis: printed}
      tests: [life]
      parameter: noise
      fails_at:
        - {above: -145 dB/Hz}
    reason: The link is analogue.
  - add:
      id: life.sampling
      section: life
      source: {clause: LD-7 3, basis: printed}
      tests: [life]
      check: sample
      ltpd: 20 %
      confidence: 90 %
    reason: Lots are accepted on an LTPD of 20 %.
  - remove: life.kink
    reason: Every unit is swept for kinks on receipt.
