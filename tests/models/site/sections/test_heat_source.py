"""Only code about burners may know that a heat source is a boiler."""

import ast

from tests.support.sites import ROOT

ABOUT_BURNERS = {
    "site/schema.py",
    "site/loops.py",  # The firing and return-valve loops.
    "site/validation/boiler_room.py",  # Return protection, and a flame under the night cap.
    "control/loops/layout.py",
    "control/boiler_room/burners.py",
    "control/boiler_room/machines.py",  # The flame signal.
    "control/gate/interlocks.py",  # The second stage and the return valve.
    "control/gate/frost_protection.py",
    "diagnostics/checks/boilers.py",
    "simulation/plants/office/own_control.py",  # It rewrites its own plant's site file.
}


def knows_boilers(node):
    if isinstance(node, ast.ImportFrom):
        return "site" in (node.module or "") and "Boiler" in {name.name for name in node.names}
    is_boilers = isinstance(node, ast.Attribute) and node.attr == "boilers"
    return is_boilers and ast.unparse(node.value).endswith("site")


def test_all_other_code_asks_site_heat_sources():
    found = {
        file.relative_to(package).as_posix()
        for package in (ROOT / "models/boilerhouse_models", ROOT / "services/boilerhouse")
        for file in package.rglob("*.py")
        if ("Boiler" in (text := file.read_text("utf-8")) or ".boilers" in text)
        and any(map(knows_boilers, ast.walk(ast.parse(text))))
    }
    assert found <= ABOUT_BURNERS
