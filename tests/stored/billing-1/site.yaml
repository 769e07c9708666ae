site: {id: test, timezone: Europe/Prague}
points: {gas: {unit: kWh}, heat: {unit: count}}
meters:
  gas: {kind: gas, register: gas, tariff: gas}
  heat: {register: heat, set_date: 12-31}
building: {fuel: gas, heats_water: true}
billing: {rules: de-heizkostenv}
tariffs: {gas: [{from: 2024-01-01, per_kwh: 1}]}
flats:
  1: {area_m2: 20, heating: heat, tenants: [{name: First, advance_per_month: 10}]}
