"""Who may do what through REST, and what it refuses to take."""

import re
import resource
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from tests.support.processes import TOKEN, Boilerhouse
from tests.support.sites import HEAD, SOLAR
from tests.support.waiting import eventually

SITE = (
    SOLAR.replace("points:", "points:\n  gas: {unit: kWh}\n  a: {unit: kWh}\n  b: {unit: kWh}")
    + """
meters:
  gas: {kind: gas, register: gas, tariff: gas}
  a: {register: a}
  b: {register: b}
zones:
  flats: {outdoor: tank}
prices: {gas: {per_kwh: 0.1}}
building: {fuel: gas}
billing: {rules: de-heizkostenv}
tariffs: {gas: [{from: 2024-01-01, per_kwh: 1}]}
flats:
  1: {area_m2: 20, heating: a, tenants: [{name: Earlier}, {name: Present, from: 2024-07-01},
                {name: Present, from: 2025-02-01, persons: 3}]}
  2: {area_m2: 30, heating: b, tenants: [{name: Neighbour}]}
"""
)
ROLES = ("tenant", "viewer", "operator", "admin")
EVERYONE = {"GET /me", "GET /sites"}
OWN_FLAT = {
    "GET /flats/{id}/consumption",
    "GET /flats/{id}/statements",
    "GET /flats/{id}/statements/{period}",
    "GET /flats/{id}/notices/{month}",
}
WITH_TENANTS_NAMES = {"GET /flats", "GET /flats/{id}", "GET /bills", "GET /bills/{id}"}
WITH_TENANTS_NAMES |= {"GET /notices/{id}", "GET /bills/{id}/archive", "GET /bills/{id}/facts"}
ADMINS = {"GET /tokens", "POST /tokens", "DELETE /tokens/{name}", "GET /problems"}
ADMINS |= {"PATCH /bills/{id}/facts"}
ADMINS |= {"POST /bills/{id}", "POST /tariffs/{id}", "DELETE /tariffs/{id}"}
ADMINS |= {"POST /flats/{id}/tenants", "DELETE /flats/{id}/tenants"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Boilerhouse(tmp_path_factory.mktemp("access")) as site:
        site.write_site(HEAD, SITE)
        site.process = site.run("--requests-per-s", 10_000)
        for meter, last in (("gas", 5000), ("a", 1464), ("b", 2000)):
            for time, value in (("2024-01-01", 0), ("2025-01-01", last)):
                body = {"value": 1 + value, "time": time}
                site.request("POST", f"meters/{meter}/readings", body).raise_for_status()
        site.request("POST", "bills/2024").raise_for_status()
        yield site


def client_of(site, name, role, **grant):
    grant = {"sites": ["test"], "flat": "1" if role == "tenant" else None} | grant
    made = site.http.post("/api/v1/tokens", json={"name": name, "role": role, **grant})
    return holding(site, made.raise_for_status().json()["token"])


def holding(site, token):
    base_url = site.http.base_url.join("/api/v1/")
    return httpx.Client(base_url=base_url, headers={"Authorization": f"Bearer {token}"}, timeout=30)


def routes_of(site):
    """By short name: the method, and a path at which nothing can be changed."""
    paths = site.http.get("/openapi.json").json()["paths"]
    return {
        f"{method.upper()} {path.removeprefix('/api/v1').replace('/sites/{site}', '')}": (
            method,
            re.sub("{.*?}", "1", path.removeprefix("/api/v1/").replace("{site}", "test")),
        )
        for path in paths
        for method in paths[path]
        if path.startswith("/api/")
    }


def allowed_to(client, routes):
    statuses = {name: client.request(*route, json=[]).status_code for name, route in routes.items()}
    assert not {401, 500} & {*statuses.values()}
    return {name for name, status in statuses.items() if status != 403}


@pytest.mark.parametrize("role", ROLES)
def test_every_route_with_every_role(site, role):
    routes = routes_of(site)
    assert len(routes) > 80
    reading = {name for name in routes if name.startswith("GET")}
    expected = {
        "tenant": EVERYONE | OWN_FLAT,
        "viewer": reading - OWN_FLAT - WITH_TENANTS_NAMES - ADMINS,
        "operator": routes.keys() - ADMINS,
        "admin": routes.keys() - {"GET /problems"},
    }[role]
    assert allowed_to(client_of(site, f"a-{role}", role), routes) == expected


def test_a_token_for_another_site_opens_nothing_here(site):
    stranger = client_of(site, "stranger", "admin", sites=["other"])
    opened = allowed_to(stranger, routes_of(site))
    assert opened == EVERYONE | {"GET /tokens", "POST /tokens", "DELETE /tokens/{name}"}
    assert stranger.get("sites").json() == []
    client_of(site, "native", "viewer")
    assert [token["name"] for token in stranger.get("tokens").json()] == ["stranger"]
    assert stranger.delete("tokens/native").status_code == 404
    for sites in (None, ["test"], ["other", "test"]):
        wider = {"name": "wider", "role": "viewer", "sites": sites}
        assert stranger.post("tokens", json=wider).status_code == 403


def test_a_tenant_sees_one_flat_and_only_their_own_time_in_it(site):
    tenant, year = client_of(site, "present", "tenant"), {"from": "2024-01-01", "to": "2025-01-01"}
    (statement,) = tenant.get("sites/test/flats/1/statements").json()
    assert statement["tenant"] == "Present"
    (heat,) = tenant.get("sites/test/flats/1/consumption", params=year).json()
    assert heat["total"] == pytest.approx(4 * 184, abs=0.2)
    for kind in ({}, {"format": "html"}):
        page = tenant.get("sites/test/flats/1/statements/2024", params=kind).text
        assert [name in page for name in ("Present", "Earlier", "Neighbour")] == [
            True,
            False,
            False,
        ]
    for route in ("consumption", "statements", "statements/2024", "notices/2024-08"):
        assert tenant.get(f"sites/test/flats/2/{route}").status_code == 403
    assert tenant.get("sites/test/flats/1/notices/2024-02").status_code == 404


def test_a_token_is_stored_hashed_named_in_the_audit_trail_and_ends_when_revoked(site):
    token = site.json("token", "add", "caretaker", "--role", "operator")["token"]
    caretaker = holding(site, token)
    caretaker.put("sites/test/setpoints/roof.tank_max_c", json={"value": 61}).raise_for_status()
    assert site.get("audit", target="roof.tank_max_c")[0]["source"] == "user:caretaker"
    files = [path for path in site.directory.rglob("*") if path.is_file()]
    assert [f for f in files if re.search(f"{token}|{TOKEN}".encode(), f.read_bytes())] == []
    assert site.call("token", "revoke", "caretaker").returncode == 0
    assert caretaker.get("me").status_code == 401
    brief = client_of(site, "brief", "viewer", days=1e-5)
    eventually(lambda: brief.get("me").status_code == 401)


def test_what_is_over_a_limit_is_refused_under_a_memory_cap(site):
    def gigabyte():
        yield from (b" " * 10**6 for _ in range(1000))

    status = Path(f"/proc/{site.process.pid}/status").read_text()
    cap_bytes = 1024 * int(re.search(r"VmData:\s*(\d+)", status)[1]) + 150 * 10**6
    before = resource.prlimit(site.process.pid, resource.RLIMIT_DATA, (cap_bytes, -1))
    admin, long_ago = holding(site, TOKEN), "from=1971-01-01"
    admin.headers["Content-Type"] = "application/json"
    many, too_many = (b'{"periods": [%s{}]}' % (b"{}," * count) for count in (29_990, 600_000))
    for method, route, content, code, words in (
        ("POST", "allocate", b" " * 2_000_001, 413, "over 2,000,000 bytes"),
        ("POST", "allocate", gigabyte(), 413, "over 2,000,000 bytes"),
        ("POST", "allocate", b"[" * 10**6, 422, "nested over 32"),
        ("PUT", "schedules/flats", too_many, 413, "over 30,000 values"),
        ("PUT", "schedules/flats", many, 422, "required"),
        ("GET", "points?" + "a" * 9000, None, 414, "over 8,000 bytes"),
        ("GET", f"points/tank/readings?{long_ago}&step=1", None, 422, "longer step"),
        ("GET", f"meters/a/consumption?{long_ago}&step=hour", None, 422, "longer step"),
        ("GET", f"solar/roof/yield?{long_ago}&step=1", None, 422, "longer step"),
    ):
        answer = admin.request(method, f"sites/test/{route}", content=content)
        assert (route, answer.status_code, words in answer.text) == (route, code, True)
    assert site.get("points")
    resource.prlimit(site.process.pid, resource.RLIMIT_DATA, before)


def test_a_caller_over_its_rate_holds_up_nobody_else(boilerhouse):
    boilerhouse.write_site(HEAD)
    boilerhouse.run("api", "--requests-per-s", 0.5)
    guesser = holding(boilerhouse, "a-guess")
    answers = [guesser.get("me") for _ in range(12)]
    assert (answers[0].status_code, answers[-1].status_code) == (401, 429)
    assert int(answers[-1].headers["Retry-After"]) > 0
    assert boilerhouse.get("mode")


def test_schemathesis_finds_no_server_error(site, tmp_path):
    """Last, as it changes what it can."""
    ids = {"points": "tank", "meters": "a", "tariffs": "gas", "flats": "1", "bills": "2024"}
    ids |= {"setpoints": "flats.comfort_c", "schedules": "flats", "holidays": "flats"}
    ids |= {"prices": "gas", "solar": "roof", "actuators": "pump", "reports": "2024"}
    config = ['[parameters]\n"path.site" = "test"\n']
    config += [
        f'[[operations]]\ninclude-path-regex = "/{kind}/.id"\nparameters = {{"path.id" = "{id}"}}\n'
        for kind, id in ids.items()
    ]
    (tmp_path / "schemathesis.toml").write_text("".join(config))
    options = "--checks not_a_server_error --phases fuzzing --max-examples 8 --seed 1 --no-shrink"
    command = [Path(sys.executable).with_name("st"), "run", f"{site.http.base_url}/openapi.json"]
    command += [*options.split(), "--header", f"Authorization: Bearer {TOKEN}"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-5000:]
    assert int(re.search(r"(\d+) generated", result.stdout)[1]) > 400
