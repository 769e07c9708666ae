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
    The price of a kWh in the site's currency, wherever no other price applies, fees and tax
    included. For gas, it is on the gross calorific value.
  periods: The weekly periods that have another price. The first one that covers a time applies.
  topic: The MQTT topic on which prices are pushed. A pushed price outranks all others.
  day_ahead: Prices that follow the day-ahead market. They outrank `periods` and `per_kwh`.
  peak: A charge on the highest power that is drawn in a month or a year.
  return_fee: A district heat supplier's fee for a warm return.
DayAhead:
  source: >-
    Where the market's prices come from. Only `energy_charts` and `awattar` fetch anything; `pushed`
    waits for them on REST or the price's `topic`.
  zone: The bidding zone, such as AT, CZ or DE-LU.
  url: Another address for the service, such as that of a proxy.
  file: >-
    A CSV file of times and market prices, which may be gzipped. A relative path starts at the site
    file's folder. It is read again when it changes.
  per_eur: What a euro is worth in the site's currency. It is required unless that is EUR.
  fees_per_kwh: The supplier's margin, grid fees and levies on a kWh, before tax.
  fee_periods: The weekly periods that have other fees, each given as its `per_kwh`.
  tax_percent: The tax on the market price and the fees together, in per cent.
PeakCharge:
  per_kw: What each kW of the peak costs for one `period`, tax included.
  window_min: The minutes over which power is averaged. Windows are counted from local midnight.
  period: The calendar period whose highest window is charged.
  included_kw: The power that is paid for anyway. Only what is above it is charged.
  power: >-
    The point with the power at the supplier's meter. Without it, the planner takes the peak so far
    from its own plans.
  other_kw: The power that the planner allows for other loads behind the same meter.
ReturnFee:
  per_kwh_k: What each kelvin of return above `above_c` adds to the price of a kWh, tax included.
  above_c: The return temperature from which the fee is due, in °C.
  bonus: Whether a cooler return earns the same amount back.
  temperature: The point with the return temperature, for a meter that has no `return` of its own.
PricePeriod:
  per_kwh: The price of a kWh within this period, in the site's currency.
