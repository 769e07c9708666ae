"""Alarms on the services themselves, their connections and the clock."""

from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind

KINDS = (
    AlarmKind(
        "broker:down",
        severity="critical",
        delay_min=2,
        cause=N_("The broker or the network is away. Nothing is measured or commanded."),
        action=N_("Restart the broker."),
    ),
    AlarmKind(
        "down",
        severity="critical",
        delay_min=2,
        cause=N_("The service has stopped, or cannot reach the broker."),
        action=N_("Read its log and restart it."),
    ),
    AlarmKind(
        "fault",
        severity="critical",
        delay_min=2,
        cause=N_("Often a full or failing disk."),
        action=N_("Read its log."),
    ),
    AlarmKind(
        "ingest:receiving",
        severity="critical",
        delay_min=2,
        cause=N_("The broker's rules or a failing disk."),
        action=N_("Read the message and the log."),
    ),
    AlarmKind(
        "no_prices",
        cause=N_("The day-ahead prices are late, or their source has failed."),
        action=N_("Check the source of the prices. Heating goes on at the site file's price."),
    ),
    AlarmKind(
        "refused",
        cause=N_("What was sent does not fit."),
        action=N_("Read the message and correct the sender."),
    ),
    AlarmKind(
        "away",
        severity="info",
        delay_min=180,
        cause=N_("No network."),
        action=N_("None: the site's own forecast stands in."),
    ),
    AlarmKind(
        "device:reports_fault",
        cause=N_("The device has found something wrong with itself or with what it measures."),
        action=N_("Look its words up in the device's manual."),
    ),
    AlarmKind(
        "bus:unreachable",
        delay_min=2,
        cause=N_("The device or converter is off, or another program holds its port."),
        action=N_("Check its power and its cable, and the address in the site file."),
    ),
    AlarmKind(
        "gateway:warns",
        cause=N_("A device on a bus reports a fault, or refuses a request."),
        action=N_('Read the message, and try the device with "boilerhouse read".'),
    ),
    AlarmKind(
        "fieldbus:readings_lost",
        cause=N_("The broker was away for longer than the readings could be kept."),
        action=N_("None: meters count on from their next reading."),
    ),
    AlarmKind(
        "notifications:failing",
        delay_min=15,
        cause=N_("A wrong address or password, or no network."),
        action=N_('Try it with "boilerhouse notify".'),
    ),
    AlarmKind(
        "heartbeat:failing",
        cause=N_(
            "The monitor or the internet connection is away, or the URL is wrong. Control goes on."
        ),
        action=N_("Compare the site file's URL with the monitor's."),
    ),
    AlarmKind(
        "clock:wrong",
        delay_min=1,
        clear_min=0,
        cause=N_(
            "The computer has no clock battery and has not reached a time server, or its "
            "clock was set by hand."
        ),
        action=N_(
            "Set the clock and turn on NTP. Until then rooms are kept at comfort all day, and"
            " disinfection waits."
        ),
    ),
    AlarmKind(
        "clock:jumped",
        severity="info",
        delay_min=0,
        clear_min=0,
        cause=N_("The clock was set, or the computer was suspended."),
        action=N_("Check that the time is right now."),
    ),
    AlarmKind(
        "api:site_file",
        cause=N_("It was edited and has a fault, or it clashes with another site's."),
        action=N_(
            'Run "boilerhouse check", correct it and reload. Until then a restart may leave '
            "the site stopped."
        ),
    ),
    AlarmKind(
        "removed",
        delay_min=0,
        clear_min=0,
        cause=N_("It was renamed or removed in the site file."),
        action=N_(
            "To have it all back, restore the old name. Otherwise enter what you need under "
            "the new name, and acknowledge this alarm, which ends it."
        ),
    ),
)
