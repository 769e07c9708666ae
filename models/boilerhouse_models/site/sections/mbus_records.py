"""What a point's `record` can ask of an M-Bus meter."""

from boilerhouse_models.basics.units import Quantity

RECORDS = {
    "energy": Quantity.ENERGY,
    "volume": Quantity.VOLUME,
    "power": Quantity.POWER,
    "flow": Quantity.FLOW,
    "supply": Quantity.TEMPERATURE,
    "return": Quantity.TEMPERATURE,
    "temperature": Quantity.TEMPERATURE,
    "backward_energy": Quantity.ENERGY,
    "backward_volume": Quantity.VOLUME,
    "pressure": Quantity.PRESSURE,
    "humidity": Quantity.SHARE,
    "allocator": Quantity.COUNT,
}
