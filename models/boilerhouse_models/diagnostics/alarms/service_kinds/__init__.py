"""The kinds of alarm that the services raise. Those of a check are in the check's own file."""

from boilerhouse_models.diagnostics.alarms.service_kinds import heating, solar, storage, system

SERVICE_KINDS = {
    "Heating and hot water": heating.KINDS,
    "Solar loops": solar.KINDS,
    "Services and connections": system.KINDS,
    "Files and storage": storage.KINDS,
}
