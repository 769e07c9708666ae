"""Listening to all of a broker's topics. Nothing is sent."""

import time
import uuid
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress

from boilerhouse.infrastructure.bus.address import MQTT_PORT, describe_broker
from boilerhouse.infrastructure.bus.embedded import embedded_broker
from boilerhouse.infrastructure.bus.packets import RETAINED
from boilerhouse.infrastructure.bus.subscriber import Subscriber
from boilerhouse.infrastructure.context import Context
from boilerhouse.operations.progress import ProgressBar
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.telemetry.discovery.survey import Survey


def listen(
    context: Context,
    seconds: float,
    survey: Survey,
    progress_bar: ProgressBar,
    warn: Callable[[str], None],
) -> None:
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        if context.site.mqtt is None:
            stack.enter_context(embedded_broker(context, MQTT_PORT))
        try:
            name = f"discover-{uuid.uuid4().hex[:12]}"
            link = stack.enter_context(closing(Subscriber(context, name, persistent=False)))
            link.subscribe(["#"], qos=0)
            warn(f"Listening to {describe_broker(context)} for {seconds:g} s.")
            on_progress, start_s = stack.enter_context(progress_bar("Listening")), time.monotonic()
            while (passed_s := time.monotonic() - start_s) < seconds and not link.denied:
                for topic, payload, flags, _ in link.receive(0.1):
                    survey.hear(topic, payload, bool(flags & RETAINED))
                on_progress(passed_s / seconds)
        except (OSError, UnicodeError) as error:
            problem = f"Cannot reach {describe_broker(context)}: {error}."
            if not survey.messages:
                raise BoilerhouseError(problem) from None
            warn(f"{problem} The draft has what came until then.")
        else:
            if link.denied:
                raise BoilerhouseError("The broker does not let this account listen to all topics.")
