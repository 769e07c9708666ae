"""What points and actuators on a bus take from their device, and the points that read back."""

from boilerhouse_models.site.sections.point_sources import Device
from boilerhouse_models.site.sections.profiles import Keys

_PLACE = ("bus", "address", "register", "table", "type", "word_order", "byte_order", "scale")


def from_device(device: Device | None, keys: Keys) -> Keys:
    """An entry with a topic of its own is not on its device's bus."""
    if device is None or device.bus is None or "topic" in keys:
        return keys
    wanted = {"bus"}
    if not keys.keys() & {"address", "secondary_address"}:
        wanted |= {"address", "secondary_address"}
    if "kind" not in keys:
        wanted.add("every_s")
    elif "key_register" in keys:
        wanted.add("key_number")
    return device.model_dump(include=wanted, exclude_none=True) | keys


def read_back_point(actuator: Keys) -> Keys:
    """The point that reads the register which the actuator writes."""
    point = {key: actuator[key] for key in _PLACE if key in actuator}
    if actuator.get("kind") != "switch":
        return point | {"unit": "ratio"}
    on, off = str(actuator.get("payload_on", 1)), str(actuator.get("payload_off", 0))
    return point | {"unit": "bool", "states": {on: True, off: False}}
