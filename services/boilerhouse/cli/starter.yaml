# yaml-language-server: $schema=site.schema.json
# Describe the plant once, here. Every section is optional.
# "boilerhouse check" tests this file, and "boilerhouse run" starts it.
version: 1

site:
  id: my-site
  timezone: Europe/Prague   # Days, months and schedules follow this zone.
  mode: shadow              # shadow records decisions and sends nothing; auto moves equipment.

# Left out: a built-in broker on 127.0.0.1:1883, which only this computer can reach.
# mqtt:
#   url: mqtt://127.0.0.1:1883
#   username: boilerhouse
#   password: ${MQTT_PASSWORD}   # Taken from the environment.

# Left out: SQLite in the data folder. Grafana needs InfluxDB.
# store:
#   url: http://127.0.0.1:8086
#   bucket: boilerhouse
#   org: boilerhouse             # InfluxDB 2 only.
#   token: ${INFLUX_TOKEN}

points:
  # Without a path, the whole payload is the value: -3.5
  outdoor: {unit: degC, topic: sensors/outdoor}
  # With a path, the payload is JSON: {"temperature": 21.3}
  flat_1: {unit: degC, topic: sensors/flat_1, path: /temperature}
  heat_total:
    unit: MWh
    topic: meters/heat
    path: /energy
    time_path: /timestamp   # The device's own time. Left out: the time of arrival.
    column: energy          # Its heading in a log file, for "import" and "replay".
    max_age_s: 3600         # After this long without news it is stale.
  # supply: {unit: degC, topic: sensors/supply}
  # collector: {unit: degC, topic: solar/collector, invalid: [888.8, -88.8]}
  # tank: {unit: degC, topic: solar/tank}
  # pump_state: {unit: bool, topic: stat/solar/POWER}

meters:
  # A faster rise than max_power_kw is taken for a fault, not for consumption.
  main: {register: heat_total, max_power_kw: 300}

zones:
  flats:
    temperature: [flat_1]   # The planner holds the mean of these.
    outdoor: outdoor
    # supply: supply        # Or "heat". The building is learned from a week of it.
    # supply_setpoint: boiler_supply   # Without it the plan is advice only.
    design_outdoor_c: -12   # The radiators need design_supply_c when it is this cold.
    design_supply_c: 70
    comfort_c: 21
    setback_c: 18
    schedule:
      - {days: [mon, tue, wed, thu, fri], from: "06:00", to: "22:00"}
      - {days: [sat, sun], from: "07:00", to: "23:00"}

# actuators:
#   boiler_supply: {kind: number, topic: boiler/supply/set, min: 20, max: 70, step: 1}
#   solar_pump: {kind: switch, topic: cmnd/solar/POWER, safe: false, feedback: pump_state}

# For flats, tariffs and bills, see the file that "init --plant flats" writes.
# For boilers, hot water, cooling and prices, see the file that "init --plant office" writes.

# solar:
#   roof: {scheme: differential, collector: collector, tank: tank, pump: solar_pump}

# Who is told of alarms. "boilerhouse notify" sends a test.
# notifications:
#   phone: {url: "${NOTIFY_URL}"}

# A monitor, such as Healthchecks or Uptime Kuma, that tells you if Boilerhouse itself dies.
# heartbeat: {url: "${HEARTBEAT_URL}"}
