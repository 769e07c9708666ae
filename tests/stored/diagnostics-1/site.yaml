site: {id: test, timezone: Europe/Prague, mode: auto}
points:
  pressure: {unit: bar, topic: plant/pressure}
  header: {unit: degC, topic: plant/header}
boiler_room: {header: header, pressure: pressure}
notifications:
  phone: {url: "${NOTIFY_URL:-x}"}
