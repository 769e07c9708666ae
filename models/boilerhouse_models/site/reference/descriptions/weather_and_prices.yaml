# Weather forecasts, and the planner's prices.
WeatherSources:
  open_meteo: >-
    Fetches a forecast from Open-Meteo every hour; without this section nothing is fetched. Its free
    service is for non-commercial use.
  topic: >-
    The MQTT topic on which your own forecasts are pushed. A pushed one outranks a fetched one for
    six hours.
OpenMeteo:
  latitude: The site's latitude, in degrees north.
  longitude: The site's longitude, in degrees east.
  url: The address of the forecast service. Change it for a subscription.
  api_key: The key of a subscription. Write `${OPEN_METEO_KEY}` to take it from the environment.
  tilt_deg: The tilt of the irradiance sensor's plane, in degrees from the horizontal.
  azimuth_deg: The direction that this plane faces, in degrees, where 0 is south and −90 is east.
Tariff:
  per_kwh: >-
    The price of a kWh in the site's currency, wherever no period and no pushed price applies. For
    gas, it is on the gross calorific value.
  periods: The weekly periods that have another price. The first one that covers a time applies.
  topic: The MQTT topic on which prices are pushed. A pushed price outranks all others.
PricePeriod:
  per_kwh: The price of a kWh within this period, in the site's currency.
