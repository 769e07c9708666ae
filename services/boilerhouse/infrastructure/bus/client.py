"""A broker connection that comes back by itself, with typed messages and calls."""

import asyncio
import uuid
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack, suppress
from functools import partial
from typing import Self, TypeVar

import aiomqtt
from pydantic import BaseModel, ValidationError

from boilerhouse.infrastructure.bus.address import (
    KEEPALIVE_S,
    NO_DELAY,
    broker_address,
    client_id,
    describe_broker,
)
from boilerhouse.infrastructure.bus.duplicate_service import PING, DuplicateServiceError, sole_copy
from boilerhouse.infrastructure.bus.messages import Call, Nothing, Reply
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.context import Context
from boilerhouse_models.basics.errors import BoilerhouseError

Handler = Callable[[str, bytes, bool], None]
"""Takes topic, payload and whether it is a retained message. Must not block."""
M = TypeVar("M", bound=BaseModel)

RETRY_S = 1.0
_TIMEOUT_S = 5.0


class UnreachableError(BoilerhouseError):
    """The broker or another service does not answer."""


class Bus:
    """Subscribe first, then enter it with `async with`."""

    def __init__(
        self,
        context: Context,
        name: str,
        will: tuple[str, str] | None = None,
        persistent: bool = False,
    ) -> None:
        self.problem: str | None = None
        self.duplicate: DuplicateServiceError | None = None
        # Set where this process has just stopped the service, so that no second copy is sought.
        self.succeeding = False
        self._was_connected = False
        self._context, self._name, self._will, self._persistent = context, name, will, persistent
        self._log = context.logger(name)
        self._topics = Topics(context.site.id)
        self._handlers: dict[str, tuple[list[Handler], int]] = {}
        self._on_connect: list[Callable[[], None]] = []
        self._client: aiomqtt.Client | None = None
        self._waiting: dict[str, asyncio.Future[Reply]] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._closing = False
        self.listen(self._topics.reply(name), Reply, self._on_reply)
        self.serve(PING, Nothing, lambda nothing: asyncio.sleep(0, nothing))

    async def __aenter__(self) -> Self:
        self._spawn(self._stay_connected())
        return self

    async def __aexit__(self, *_: object) -> None:
        self._closing = True
        while self._tasks:  # A cancellation that meets a failing connection can get lost.
            for task in self._tasks:
                task.cancel()
            await asyncio.wait(self._tasks, timeout=RETRY_S)

    @property
    def connected(self) -> bool:
        return self._client is not None

    def on_connect(self, callback: Callable[[], None]) -> None:
        self._on_connect.append(callback)

    def subscribe(self, topic: str, handler: Handler, qos: int = 0) -> None:
        handlers, highest_qos = self._handlers.get(topic, ([], 0))
        self._handlers[topic] = ([*handlers, handler], max(qos, highest_qos))

    def listen(
        self, topic: str, kind: type[M], handler: Callable[[M], None], retained: bool = False
    ) -> None:
        """Unless `retained` is set, retained messages are ignored: an old order must not act."""

        def receive(_: str, payload: bytes, is_retained: bool) -> None:
            if payload and (retained or not is_retained):
                try:
                    message = kind.model_validate_json(payload)
                except ValidationError as error:
                    self._log.warning(
                        "Ignored a message on %s: %s", topic, error.errors()[0]["msg"]
                    )
                else:
                    handler(message)

        self.subscribe(topic, receive, qos=1)

    def serve(
        self, method: str, kind: type[M], answer: Callable[[M], Awaitable[BaseModel]]
    ) -> None:
        async def reply_to(call: Call) -> None:
            try:
                result = await answer(kind.model_validate(call.body))
                reply = Reply(id=call.id, body=result.model_dump(mode="json"))
            except Exception as error:
                self._log.warning("The call '%s' failed: %s", method, error)
                reply = Reply(id=call.id, error=f"The {self._name} service failed: {error}")
            await self.publish(self._topics.reply(call.caller), reply.model_dump_json())

        topic = self._topics.call(self._name, method)
        self.listen(topic, Call, lambda call: self._spawn(reply_to(call)))

    async def call(
        self, topic: str, body: BaseModel, kind: type[M], timeout_s: float = _TIMEOUT_S
    ) -> M:
        """Raises `UnreachableError`."""
        call = Call(id=uuid.uuid4().hex, caller=self._name, body=body.model_dump(mode="json"))
        self._waiting[call.id] = answer = asyncio.get_running_loop().create_future()
        try:
            if not await self.publish(topic, call.model_dump_json(), qos=1):
                raise UnreachableError(self.problem or "The broker is not connected.")
            reply = await asyncio.wait_for(answer, timeout_s)
        except TimeoutError:
            raise UnreachableError(f"No answer on {topic} within {timeout_s:g} s.") from None
        finally:
            del self._waiting[call.id]
        if reply.error:
            raise UnreachableError(reply.error)
        return kind.model_validate(reply.body)

    async def publish(self, topic: str, payload: str, qos: int = 0, retain: bool = False) -> bool:
        """False if it could not be sent. Nothing is queued, so nothing old is sent later."""
        if self._client is None:
            return False
        try:
            await self._client.publish(topic, payload, qos, retain)
        except aiomqtt.MqttError:
            return False
        return True

    def _spawn(self, work: Awaitable[None]) -> None:
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _on_reply(self, reply: Reply) -> None:
        with suppress(KeyError, asyncio.InvalidStateError):
            self._waiting[reply.id].set_result(reply)

    async def _stay_connected(self) -> None:
        while not self._closing:
            try:
                await self._session()
            except DuplicateServiceError as error:
                self.duplicate, self.problem = error, str(error)
                return
            except (aiomqtt.MqttError, OSError, UnicodeError) as error:
                problem = f"Cannot reach {describe_broker(self._context)}: {error}."
                if problem != self.problem and not self._closing:
                    self._log.warning("%s Retrying.", problem)
                self.problem = problem
            await asyncio.sleep(RETRY_S)

    async def _session(self) -> None:
        site_id, address = self._context.site.id, broker_address(self._context)
        new_client = partial(
            aiomqtt.Client,
            address.host,
            address.port,
            username=address.username,
            password=address.password,
            tls_context=address.tls,
            keepalive=KEEPALIVE_S,
            timeout=_TIMEOUT_S,
            socket_options=[NO_DELAY],
        )
        client = new_client(
            identifier=client_id(self._context, self._name),
            clean_session=not self._persistent,
            will=aiomqtt.Will(*self._will, qos=1, retain=True) if self._will else None,
        )
        client.pending_calls_threshold = 1000
        async with AsyncExitStack() as connection:
            async with AsyncExitStack() as probing:
                if self._will and not self.succeeding:
                    probe = new_client(identifier=f"probe-{uuid.uuid4().hex[:12]}")
                    # A second copy may be why the last connection ended.
                    await probing.enter_async_context(
                        sole_copy(probe, site_id, self._name, waits_longer=self._was_connected)
                    )
                self.succeeding = False
                await connection.enter_async_context(client)
                await client.subscribe([(topic, qos) for topic, (_, qos) in self._handlers.items()])
            self._was_connected = True
            if self.problem:
                self._log.info("Connected to the broker.")
            self._client, self.problem = client, None
            try:
                for callback in self._on_connect:
                    callback()
                async for message in client.messages:
                    self._dispatch(message)
            finally:
                self._client = None

    def _dispatch(self, message: aiomqtt.Message) -> None:
        topic = message.topic.value
        for handler in self._handlers.get(topic, ([], 0))[0]:
            try:
                handler(topic, message.payload, bool(message.retain))
            except Exception:  # One bad message must not end the connection.
                self._log.exception("Could not handle a message on %s.", topic)
