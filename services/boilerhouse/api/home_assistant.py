"""Home Assistant: announcing a site's entities, keeping their states, and taking its changes."""

import asyncio
import json
import math
import os
from contextlib import closing, suppress

from boilerhouse.api.alarm_list import alarm_list, headline
from boilerhouse.api.backend import Backend
from boilerhouse.api.home_assistant_entities import announcement, entities_of, shown_meters
from boilerhouse.api.setting_changes import change_setpoint
from boilerhouse.infrastructure.bus.client import UnreachableError
from boilerhouse.infrastructure.bus.messages import Status
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.runtime.threads import in_daemon_thread
from boilerhouse.infrastructure.store.interface import StoreError
from boilerhouse_models.accounting.metering.consumption import consumption
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt
from boilerhouse_models.basics.times import Calendar, period_start
from boilerhouse_models.site.settings import setpoints_of

SOURCE = "home-assistant"
_State = dict[str, object]
_STATES_EVERY_S, _SLOW_EVERY_S = 1.0, 60.0
_LONGEST_STATE, _ALARMS_LISTED, _MOST_WAITING = 255, 20, 100


def has_work(backend: Backend) -> bool:
    """Also once it is turned off, since what it has announced must be withdrawn."""
    announced = os.access(backend.context.path(f"{SOURCE}-memory.sqlite"), os.F_OK)
    return announced or backend.site.home_assistant is not None


class HomeAssistantLink:
    def __init__(self, backend: Backend) -> None:
        self._backend, self._topics = backend, Topics(backend.site.id)
        self._log = backend.context.logger("api")
        self._config = config = backend.site.home_assistant
        self._entities = list(entities_of(backend.site)) if config else []
        self._sent: dict[str, str] = {}
        self._slow: dict[str, _State] = {}
        self._changes: asyncio.Queue[tuple[str, bytes]] = asyncio.Queue(_MOST_WAITING)
        self._is_announced = False
        backend.bus.on_connect(self._start_over)
        if config:
            backend.bus.subscribe(f"{config.prefix}/status", lambda *_: self._start_over())
        for entity in self._entities:
            if topic := entity.keys.get("command_topic"):
                backend.bus.subscribe(str(topic), self._on_change, qos=1)

    async def keep_states(self) -> None:
        while True:
            try:
                if self._backend.bus.connected and not self._is_announced:
                    await self._announce()
                await self._publish_states()
                with suppress(TimeoutError):
                    await self._change(
                        *await asyncio.wait_for(self._changes.get(), _STATES_EVERY_S)
                    )
            except Exception:
                self._log.exception("Home Assistant was not kept up to date.")
                await asyncio.sleep(_SLOW_EVERY_S)

    async def keep_slow_states(self) -> None:
        """Apart, so that a store that hangs holds up no change."""
        backend, wait_s = self._backend, _STATES_EVERY_S
        while self._config:
            await asyncio.sleep(backend.clock.wait_s(wait_s))
            wait_s, self._slow["boiler_room"] = min(2 * wait_s, _SLOW_EVERY_S), await self._room()
            for name in shown_meters(backend.site):
                with suppress(StoreError):
                    self._slow[f"meter.{name}"] = await in_daemon_thread(self._today, name)

    def _start_over(self) -> None:
        self._is_announced, self._sent = False, {}

    def _on_change(self, topic: str, payload: bytes, retained: bool) -> None:
        # An old order must not undo a newer one at each reconnect.
        if payload and not retained and not self._changes.full():
            self._changes.put_nowait((topic.rpartition("/")[2], payload[:100]))

    async def _change(self, key: str, payload: bytes) -> None:
        self._sent.pop(key, None)  # After a refusal, its field must jump back.
        try:
            if not math.isfinite(value := float(payload)):
                raise ValueError
            await change_setpoint(self._backend, key.removeprefix("setpoint."), value, SOURCE)
        except ValueError:
            self._log.warning("Home Assistant sent %s for %s: no number.", excerpt(payload), key)
        except BoilerhouseError as error:
            self._log.warning("Refused a change from Home Assistant: %s", error)

    async def _announce(self) -> None:
        backend, prefix = self._backend, self._config.prefix if self._config else ""
        self._is_announced = True
        configs = dict(announcement(backend.site, prefix, entity) for entity in self._entities)
        topics = [*configs, *(f"{self._topics.states}/{entity.key}" for entity in self._entities)]
        with closing(SavedState(backend.context, SOURCE)) as saved_state:
            earlier: list[str] = saved_state.load("topics", list[str], [])
            messages = dict.fromkeys({*earlier} - {*topics}, "")
            messages |= {topic: json.dumps(config) for topic, config in configs.items()}
            for topic, payload in messages.items():
                self._is_announced &= await backend.bus.publish(topic, payload, retain=True)
            if self._is_announced and topics != earlier:
                await asyncio.to_thread(saved_state.save, "topics", list[str], topics)

    async def _publish_states(self) -> None:
        states = self._states() if self._entities else {}
        for entity in self._entities:
            topic = f"{self._topics.states}/{entity.key}"
            payload = json.dumps(states.get(entity.key, {"value": None}))
            has_changed = self._sent.get(entity.key) != payload
            if has_changed and await self._backend.bus.publish(topic, payload, retain=True):
                self._sent[entity.key] = payload

    def _states(self) -> dict[str, _State]:
        backend = self._backend
        site, alarms = backend.site, alarm_list(backend)
        listed = {"alarms": [alarm.message for alarm in alarms[:_ALARMS_LISTED]]}
        states: dict[str, _State] = self._slow | {
            "mode": {"value": site.site.mode},
            "alarms": {"value": len(alarms), **listed},
            "problem": {"value": "ON" if any(a.severity != "info" for a in alarms) else "OFF"},
        }
        for name, loop in (backend.status_of("solar") or Status()).solar.items():
            states[f"solar.{name}"] = {"value": loop.mode, "reason": loop.reason}
        gate = backend.status_of("gate") or Status()
        for name in gate.actuators.keys() & site.actuators.keys():
            decision = gate.actuators[name].decision
            value: object = decision.value
            if value is not None and site.actuators[name].kind == "switch":
                value = "ON" if value else "OFF"
            states[f"actuator.{name}"] = {"value": value, "source": decision.source}
        return states | {f"setpoint.{n}": {"value": s.value} for n, s in setpoints_of(site).items()}

    async def _room(self) -> _State:
        with suppress(UnreachableError):
            state = (await self._backend.boiler_room_report()).state
            reason = headline(self._backend, state.reason)
            return {"value": reason[:_LONGEST_STATE] or None, "reasons": state.reasons}
        return {"value": None}

    def _today(self, meter: str) -> _State:
        backend, now_s = self._backend, self._backend.clock.now_s()
        start_s = period_start(now_s, Calendar.DAY, backend.site.timezone)
        (today,) = consumption(backend.site, meter, backend.store, [start_s, now_s + 1]).periods
        return {"value": round(today.value or 0.0, 3), "since": today.start}
