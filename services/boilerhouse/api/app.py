"""The FastAPI application."""

import sqlite3
from importlib.metadata import version
from typing import Literal

from fastapi import APIRouter, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi_offline import FastAPIOffline
from pydantic import BaseModel

from boilerhouse.api.dependencies import OF_A_SITE, AllSites, CallerToken, needs
from boilerhouse.api.request_checks import RequestChecks
from boilerhouse.api.routes import (
    access,
    actuators,
    alarms,
    archives,
    bills,
    entries,
    forecasts,
    health,
    holidays,
    imports,
    layout,
    models,
    overview,
    own_flat,
    page,
    pipes,
    plan,
    settings,
    solar,
    telemetry,
)
from boilerhouse.api.sites import Sites
from boilerhouse.infrastructure.bus.client import UnreachableError
from boilerhouse.infrastructure.store.interface import StoreError
from boilerhouse.operations.access.tokens import Role, TokenStore
from boilerhouse_models.basics.errors import BoilerhouseError, NotFoundError


class SiteView(BaseModel):
    id: str
    timezone: str
    mode: Literal["shadow", "auto"]


class Refusal(BaseModel):
    detail: str


def build_app(sites: Sites, token_store: TokenStore, requests_per_s: float) -> FastAPI:
    app = FastAPIOffline(
        title="Boilerhouse",
        version=version("boilerhouse"),
        summary="Readings, consumption, bills and control of a boiler room.",
        redoc_url=None,
        # Otherwise the page asks an outside service to validate the schema.
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0},
    )
    app.state.sites, app.state.token_store = sites, token_store
    app.add_middleware(RequestChecks, token_store, requests_per_s)
    refusals = {
        401: "No valid token",
        403: "Beyond the token's role or sites",
        404: "No such name",
        413: "The body is too large",
        422: "Bad input",
        429: "Too many requests",
        503: "The store, the broker or a service is away",
    }
    api = APIRouter(
        prefix="/api/v1",
        responses={
            code: {"model": Refusal, "description": text} for code, text in refusals.items()
        },
    )
    api.add_api_route("/sites", list_sites, tags=["sites"])
    api.include_router(access.router)
    for subject in (
        layout,
        overview,
        telemetry,
        imports,
        entries,
        bills,
        archives,
        settings,
        holidays,
        plan,
        models,
        forecasts,
        solar,
        actuators,
        alarms,
        pipes,
        health,
    ):
        staff = [*needs(Role.VIEWER), OF_A_SITE]
        api.include_router(subject.router, prefix="/sites/{site}", dependencies=staff)
    api.include_router(own_flat.router, prefix="/sites/{site}", dependencies=[OF_A_SITE])
    app.include_router(api)
    app.include_router(health.public)
    app.include_router(page.router)
    for kind in (BoilerhouseError, RequestValidationError, sqlite3.Error):
        app.add_exception_handler(kind, _refuse)
    return app


async def list_sites(sites: AllSites, token_record: CallerToken) -> list[SiteView]:
    return [
        SiteView(**backend.site.site.model_dump())
        for backend in sites.within(token_record).values()
    ]


async def _refuse(_: Request, error: Exception) -> JSONResponse:
    detail = str(error)
    if isinstance(error, RequestValidationError):
        # FastAPI's own answer echoes the input, and fails when that is NaN.
        detail = " ".join(
            f"{'.'.join(map(str, problem['loc']))}: "
            f"{problem['msg'].removeprefix('Value error, ').rstrip('.')}."
            for problem in error.errors()[:10]
        )
    away = isinstance(error, StoreError | UnreachableError | sqlite3.Error)
    status = 503 if away else 404 if isinstance(error, NotFoundError) else 422
    return JSONResponse({"detail": detail.encode(errors="replace").decode()}, status)
