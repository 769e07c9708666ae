# The sections of the site file, and its connections.
Site:
  version: The version of the site file's format. This release reads version 1.
  site: This section names the site, and sets its time zone, mode and currency.
  mqtt: >-
    The MQTT broker through which devices and services talk. Without this section, the variables
    `BOILERHOUSE_MQTT_URL` and so on, one for each key, stand in for it; without those, the embedded
    broker is used.
  store: >-
    The InfluxDB server that keeps the readings. Without this section, the variables
    `BOILERHOUSE_STORE_URL` and so on, one for each key, stand in for it; without those, SQLite in
    the data folder is used.
  ingest: The settings of the service that takes readings from the broker to the store.
  retention: How long readings are kept. Without this section, everything is kept for ever.
  home_assistant: >-
    With this section, even an empty one, the site appears in Home Assistant through MQTT discovery.
    Removing the section removes the entities.
  buses: >-
    The Modbus and M-Bus lines that Boilerhouse polls. Each needs either `modbus` or `mbus`.
  profiles: >-
    Your own device profiles, each of which knows the topics, units and commands of a family of
    devices. In their texts, `{name}`, `{prefix}`, `{serial}`, `{channel}` and `{dead_man_s}` are
    filled in.
  devices: >-
    The devices on MQTT or on a bus. A device's profile fills in the keys of its points and
    actuators.
  points: >-
    The values that are measured, such as temperatures, meter registers and the states of pumps.
  meters: >-
    The meters, which turn readings into consumption. A meter has a `register`, or a `flow` with its
    temperatures, or a `pipe`.
  fluids: >-
    Your own heat-transfer fluids for meters, from the maker's data sheet. Water and the two glycols
    are built in.
  zones: >-
    The heating circuits, each with the rooms that it serves. Zones, boilers, tanks and chillers
    share one set of ids.
  actuators: >-
    What Boilerhouse can move, such as relays, valves and setpoints. With `device` and `command`, a
    profile fills in the other keys, also those that are required.
  solar: >-
    The solar loops. A threshold that plays no part in a loop's scheme is refused, so that no
    setting is ignored in silence.
  boilers: >-
    The boilers and district-heat connections. One without actuators is only planned for, and its
    own controller is taken to follow the load.
  heat_pumps: The heat pumps, by id. They heat the same header as the boilers.
  boiler_room: What the boilers and zones share, such as the header and the system's pressure.
  hot_water: The hot-water tanks that the boilers heat.
  chillers: >-
    The chillers, which serve the load under `cooling`. One without actuators is only planned for.
  cooling: The cooling load that the chillers serve, and an ice store if there is one.
  weather: >-
    Where weather forecasts come from. Without any, the site's own last three days serve as the
    forecast.
  prices: >-
    The prices of fuel and electricity, by which the planner chooses sources and hours. They play no
    part in bills, which use `tariffs`.
  building: The building as a whole and its main meters, for bills and the energy report.
  flats: The flats among which the costs are shared, with their meters and tenants.
  tariffs: >-
    The prices of what the building buys, for bills and reports. A day's consumption takes that
    day's price.
  billing: The rules by which costs are shared among the flats, and the texts of the statements.
  pipes: The stretches of pipe whose heat loss and risk of frost are worked out.
  exchangers: >-
    The counterflow heat exchangers that are watched for fouling. Each needs its four temperatures,
    and `heat` or one of the two flows.
  rules: >-
    Your own limits on points. A rule needs `min`, `max` or `drift`, and raises the alarm
    `rule.ID:broken`.
  alarms: >-
    Changes to the built-in alarms. Each entry stands under an alarm's id, or under a pattern such
    as `"boiler.*:short_cycling"`; where several match, the later one wins.
  notifications: The receivers that are told of alarms, for example by e-mail or on a phone.
  discovered: >-
    Written by `discover`: for each run, marks of the points that it offered. A point that you have
    deleted is not offered again while its mark stands here.
  heartbeat: >-
    Requests to an outside monitor, such as Healthchecks or Uptime Kuma, which are sent only while
    the broker and the control services work. The monitor raises its own alarm when they stop.
Identity:
  id: The site's name in REST, in the store and in the data folder.
  timezone: >-
    The time zone, such as `Europe/Prague`, of days, months, schedules and times without an offset.
  mode: >-
    In `shadow`, decisions are recorded and no command is sent. In `auto`, Boilerhouse moves the
    equipment.
  currency: The currency shown beside prices and costs. If it is left out, Czech bills show `CZK`.
  language: >-
    The language of notifications and reports: `en`, `cs` or `de`. The page follows the browser, and
    statements follow `billing`.
Mqtt:
  url: >-
    The broker's address, such as `mqtt://127.0.0.1:1883`, or with `mqtts://` for TLS. It must not
    hold a name or a password.
  username: The account with which Boilerhouse logs in to the broker.
  password: That account's password. Write `${MQTT_PASSWORD}` to take it from the environment.
  ca_file: >-
    The file with the certificate of your own authority, for `mqtts://`. Without it, the broker is
    checked against the system's certificates.
  cert_file: The file with a client certificate, for a broker that asks for one.
  key_file: The file with the private key that belongs to `cert_file`.
  client_id_suffix: >-
    A secret ending for the client ids, so that no other client can erase ingest's queue on the
    broker by taking its id. Change it only while nothing is queued.
Influx:
  url: The address of InfluxDB, such as `http://127.0.0.1:8086`, or with `https://` for TLS.
  bucket: The bucket, or on InfluxDB 1.x the database. It is created if the token allows that.
  org: The organisation, which InfluxDB 2 requires.
  token: >-
    The access token, or on InfluxDB 1.x `user:password`. Write `${INFLUX_TOKEN}` to take it from
    the environment.
  ca_file: The file with the certificate of your own authority, for `https://`.
Heartbeat:
  url: >-
    The monitor's `http://` or `https://` address. Whoever knows it can feign a heartbeat, so write
    `${HEARTBEAT_URL}` to take it from the environment.
  every_s: The time between two requests, in seconds.
Ingest:
  spool_max_mb: >-
    The disk space, in MB, for readings that wait while the store is away. One reading takes about
    50 bytes.
Retention:
  readings_days: >-
    The age, in days, after which readings are deleted and only their hourly means stay. Registers,
    and points that a meter, a bill or a report uses, are never thinned.
HomeAssistant:
  prefix: The discovery prefix that Home Assistant listens to.
  accept_changes: Whether setpoints can be changed from Home Assistant.
