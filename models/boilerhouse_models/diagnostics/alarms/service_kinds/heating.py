"""Alarms of the boiler service and the gate."""

from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind

KINDS = (
    AlarmKind(
        "chiller:lockout",
        title=N_("Chiller '{name}' is locked out."),
        severity="critical",
        delay_min=2,
        cause=N_(
            "Its own safety chain has stopped it, most often for a failed ignition or a lack "
            "of flow."
        ),
        action=N_(
            "Read its fault code and reset it once. If it locks out again, call for service."
        ),
    ),
    AlarmKind(
        "no_start",
        cause=N_("It was asked to run and did not."),
        action=N_("Check its power, its main switch, its pump and its fault code."),
    ),
    AlarmKind(
        "too_hot",
        severity="critical",
        delay_min=1,
        cause=N_("A stuck valve or relay, or too little flow."),
        action=N_("The gate has stopped the heat. Check the valve, the pump and the sensor."),
    ),
    AlarmKind(
        "frost",
        severity="critical",
        cause=N_("It gets no heat in the cold."),
        action=N_("Check the boilers, the pumps and the valves now."),
    ),
    AlarmKind(
        "frost_ignored",
        cause=N_("A person ended frost protection while the sensor still read cold."),
        action=N_(
            "Repair or replace the sensor. If it still reads cold after a day, the protection"
            " starts again."
        ),
    ),
    AlarmKind(
        "zone:too_little_heat",
        delay_min=60,
        cause=N_("A boiler is away, or the limits allow too little."),
        action=N_("Check the boilers, the highest supply temperature and the night cap."),
    ),
    AlarmKind(
        "not_steered",
        delay_min=60,
        clear_min=120,
        cause=N_("The controller is in manual mode, or the actuator sets something else."),
        action=N_("Override the actuator, and see whether the controller's wanted supply moves."),
    ),
    AlarmKind(
        "budget_spent",
        delay_min=30,
        clear_min=120,
        cause=N_("Overrides, restarts or a restless controller have used up the day's writes."),
        action=N_("Writes come back after 24 hours. If it recurs, raise 'max_writes_per_day'."),
    ),
    AlarmKind(
        "zone:not_helped",
        severity="info",
        delay_min=60,
        clear_min=120,
        cause=N_(
            "Its thermostatic valve is set below the target, its radiator is shut or too small, "
            "or a window is open."
        ),
        action=N_("Ask the resident. If the room is to be warmer, check its valve and radiator."),
    ),
    AlarmKind(
        "curve_raised",
        delay_min=15,
        clear_min=120,
        cause=N_(
            "The outdoor sensor reads too warm, a room sensor too cold, or the heating curve "
            "is too low."
        ),
        action=N_(
            "Compare the sensors with a thermometer. If they are right, raise 'curve_shift_k'."
        ),
    ),
    AlarmKind(
        "hot_water:cold",
        cause=N_("The tank gets too little heat."),
        action=N_("Check the charging pump, the header's temperature and the coil."),
    ),
    AlarmKind(
        "hot_water:disinfection",
        cause=N_("The header is too cool or the coil too weak."),
        action=N_("Let the boilers make at least 10 K more than the cycle needs."),
    ),
    AlarmKind(
        "sensors_disagree",
        delay_min=60,
        clear_min=60,
        cause=N_("One of the tank's sensors is wrong, or has slipped out of its pocket."),
        action=N_("Compare them with the water at a tap."),
    ),
    AlarmKind(
        "sensor",
        cause=N_("A silent or broken sensor."),
        action=N_("Check the device. Until it is back, control runs on its fallback."),
    ),
    AlarmKind(
        "actuator:not_obeyed",
        cause=N_("A failed relay, a lost link or a switch left on manual."),
        action=N_("Compare command and report under /actuators, and look at the device."),
    ),
    AlarmKind(
        "override_dropped",
        cause=N_(
            "The actuator was renamed or removed, or the clock could not show how long the "
            "override had run."
        ),
        action=N_("Set the override again if it is still needed."),
    ),
    AlarmKind(
        "solver",
        delay_min=30,
        cause=N_("The computer is overloaded or short of memory."),
        action=N_("The heating curve stands in. Read the log if it lasts."),
    ),
)
