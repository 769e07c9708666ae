"""Sends a notification through Apprise. A receiver's address holds secrets, and is never shown."""

from boilerhouse_models.diagnostics.alarms.notifications import Notification
from boilerhouse_models.site.sections.diagnostics import Receiver

_TYPES = {"info": "info", "warning": "warning", "critical": "failure", None: "success"}


def is_address(receiver: Receiver) -> bool:
    from apprise import Apprise

    return bool(Apprise().add(receiver.url.get_secret_value()))


def deliver(receiver: Receiver, message: Notification) -> bool:
    """It waits for the network."""
    from apprise import Apprise, AppriseAsset, NotifyFormat, NotifyType

    sender = Apprise(
        asset=AppriseAsset(app_id="Boilerhouse", app_desc="Boilerhouse", image_url_mask="")
    )
    kind = NotifyType(_TYPES[message.severity])
    # Declared as text, so that no name is taken for markup.
    return bool(
        sender.add(receiver.url.get_secret_value())
        and sender.notify(message.body, message.title, kind, body_format=NotifyFormat.TEXT)
    )
