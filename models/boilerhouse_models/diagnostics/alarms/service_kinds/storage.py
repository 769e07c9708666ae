"""Alarms on the store, the spool and the data folder."""

from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind

KINDS = (
    AlarmKind(
        "store",
        cause=N_("The time-series database is away. Control goes on."),
        action=N_("Restart it before the spool fills."),
    ),
    AlarmKind(
        "ingest:spool_filling",
        cause=N_("The store has been away for long."),
        action=N_("Restore the store."),
    ),
    AlarmKind(
        "ingest:spool_full",
        severity="critical",
        delay_min=0,
        cause=N_("The store has been away for long."),
        action=N_("Restore the store."),
    ),
    AlarmKind(
        "diagnostics:disk",
        severity="critical",
        cause=N_("Readings or logs have filled it."),
        action=N_("Make room before readings are lost."),
    ),
    AlarmKind(
        "data_folder:unwritable",
        severity="critical",
        delay_min=0,
        cause=N_(
            "The disk is full, has turned read-only after an error, or belongs to another user."
        ),
        action=N_(
            "Make room or repair the disk, without a restart if you can. Saving resumes by itself."
        ),
    ),
    AlarmKind(
        "not_saved",
        cause=N_("The disk is full, read-only or failing."),
        action=N_(
            "Free some space or replace the disk. Control goes on, and the gate saves as soon"
            " as it can."
        ),
    ),
    AlarmKind(
        "file:lost",
        delay_min=0,
        cause=N_("A power cut, a failing disk or memory card, or a file that was deleted."),
        action=N_(
            "Read what was lost, and enter it again or restore a backup. Have the disk "
            "checked. The alarm ends after a day, or when the file that was set aside is "
            "moved out of the data folder."
        ),
    ),
    AlarmKind(
        "file:damaged",
        delay_min=0,
        cause=N_("A failing disk or memory card."),
        action=N_('Run "boilerhouse doctor", have the disk checked, and restore a backup.'),
    ),
    AlarmKind(
        "file:newer",
        delay_min=0,
        cause=N_("A later release of Boilerhouse has used this data folder."),
        action=N_("Install that release again, or restore a backup that this one made."),
    ),
    AlarmKind(
        "api:settings_restored",
        delay_min=0,
        cause=N_("Their file was lost, or could not be written before a restart."),
        action=N_("Look over the mode, the setpoints and the schedules."),
    ),
    AlarmKind(
        "api:settings_lost",
        severity="critical",
        delay_min=0,
        cause=N_("Their file was lost, and so was every copy."),
        action=N_(
            "Choose the mode again, which ends this alarm. Then enter the setpoints and "
            "schedules again."
        ),
    ),
)
