# The broker and the store come from the secret. On a shared broker, topics start with the site.
site: {id: elm-court, timezone: Europe/Prague}
points:
  heat_total: {unit: kWh, topic: elm-court/heat, path: /total, time_path: /time}
meters:
  main: {register: heat_total}
