"""Every site that ships: the demo's plants and the examples."""

from boilerhouse.simulator.plants import Plant
from tests.support.sites import ROOT, site_of

PLANTS = {str(plant): site_of(plant.site_file.decode()) for plant in Plant} | {
    path.stem: site_of(path.read_text()) for path in sorted(ROOT.glob("deploy/examples/*.yaml"))
}
