"""The words that alarms and reasons make from ids, which the extractor cannot find by itself."""

from boilerhouse_models.basics.translatable import N_

SUBJECTS = (
    N_("Boiler '{name}'"),
    N_("Chiller '{name}'"),
    N_("Device '{name}'"),
    N_("District '{name}'"),
    N_("Exchanger '{name}'"),
    N_("Gateway '{name}'"),
    N_("Heat pump '{name}'"),
    N_("Hot water '{name}'"),
    N_("Loop '{name}'"),
    N_("Pipe '{name}'"),
    N_("Point '{name}'"),
    N_("Solar '{name}'"),
    N_("Zone '{name}'"),
    N_("The boiler room's header"),
    N_("Intended: {reason}"),
)
NOUNS = (
    N_("Changed"),
    N_("boiler"),
    N_("chiller"),
    N_("district"),
    N_("heat pump"),
    N_("hot water"),
    N_("store"),
    N_("tank"),
    N_("zone"),
)
