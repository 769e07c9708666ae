"""The stored measurements, and the tag that holds the name in each."""

from boilerhouse_models.basics.times import HOUR_S

# What needs no escaping in a line, a query or a file's name.
SAFE_NAME = r"^[A-Za-z0-9][A-Za-z0-9_.:-]*$"

READING = "reading"
RAW_READING = "raw_reading"
COMMAND = "command"
PIPE_LOSS = "pipe_loss"
CONSUMPTION_HOUR = "consumption_hour"
CONSUMPTION_DAY = "consumption_day"
ESTIMATED_DAY = "estimated_day"
REGISTER_DAY = "register_day"
MANUAL_READING = "manual_reading"
ROLLUP_CHECKSUM = "rollup_seal"
ROLLUP_STAMP = "rollup_stamp"
LATE_DATA = "late_data"
THINNED = "thinned"
READING_HOUR = "reading_hour"
COST_DAY = "cost_day"
PRICE = "price"
ALARM = "alarm"
ALARM_RAISED = "alarm_raised"
SETPOINT = "setpoint"
SETPOINT_CHANGE = "setpoint_change"
SOLAR_STATE = "solar_state"
PLAN = "plan"
PLAN_AHEAD = "plan_ahead"
HEALTH = "health"
# What services may send to ingest, with the tag that holds the name.
RECORDED = {
    ALARM: "alarm",
    ALARM_RAISED: "alarm",
    SETPOINT: "setpoint",
    SETPOINT_CHANGE: "setpoint",
    SOLAR_STATE: "loop",
    PLAN: "figure",
    PLAN_AHEAD: "figure",
    HEALTH: "figure",
}
NAME_TAGS = RECORDED | {
    READING_HOUR: "point",
    COST_DAY: "meter",
    PRICE: "price",
    ROLLUP_STAMP: "meter",
    LATE_DATA: "of",
    THINNED: "point",
    READING: "point",
    RAW_READING: "point",
    COMMAND: "actuator",
    PIPE_LOSS: "pipe",
    CONSUMPTION_HOUR: "meter",
    CONSUMPTION_DAY: "meter",
    ESTIMATED_DAY: "meter",
    REGISTER_DAY: "meter",
    MANUAL_READING: "point",
    ROLLUP_CHECKSUM: "meter",
}


# Each plan overwrites the one before. What it expected this far ahead is also kept apart.
AHEAD_S = 6 * HOUR_S
