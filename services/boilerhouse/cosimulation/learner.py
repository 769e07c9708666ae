"""Fits the zones' models when the boiler service would, but waits for each fit."""

import shutil
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from boilerhouse.boiler.database import FILE_NAME, BoilerDatabase
from boilerhouse.boiler.fitting import Readings, fit_zone_to
from boilerhouse.boiler.learner import next_fit_s, turned_down, zones_to_learn
from boilerhouse.infrastructure.context import Context
from boilerhouse_models.basics.times import format_time
from boilerhouse_models.control.building.fit_result import CannotLearnError, models_in_use
from boilerhouse_models.control.building.parameters import ZoneModel
from boilerhouse_models.control.loops.layout import loop_models_in_use
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts


class LockStepLearner:
    """It starts with the site's stored models and prices, and keeps new models in memory."""

    def __init__(self, context: Context) -> None:
        self._site, self._database = context.site, BoilerDatabase(Path(":memory:"))
        self._due_s: dict[str, float] = {}
        # A copy, since opening the file may migrate it.
        with tempfile.TemporaryDirectory() as scratch:
            for path in context.folder.glob(f"{FILE_NAME}*"):
                shutil.copyfile(path, Path(scratch, path.name))
            with closing(BoilerDatabase(Path(scratch, FILE_NAME))) as stored:
                for name, learned in stored.zones.all().items():
                    self._database.zones.put(name, learned)
                for name, old in stored.old_curves.all().items():
                    self._database.old_curves.put(name, old)
                loops = loop_models_in_use(self._site, stored.loops.all())
                self.at_start = ModelsAndForecasts(
                    zone_models=self._zone_models(),
                    loop_models={name: fitted.model for name, fitted in loops.items()},
                    prices=stored.prices.all(),
                )

    def update(
        self, known: ModelsAndForecasts, history: Readings, now_s: float
    ) -> ModelsAndForecasts:
        for name in zones_to_learn(self._site):
            if now_s < self._due_s.get(name, now_s):
                continue
            self._due_s[name] = next_fit_s(now_s, name in known.zone_models)
            try:
                trial = fit_zone_to(history, self._site, self._database, name, now_s, routine=True)
                objection = turned_down(trial.objection)
                self._due_s[name] = next_fit_s(now_s, True)
            except CannotLearnError as error:
                objection = str(error)
            except Exception as error:  # As in the live service, the heating goes on.
                objection = f"the fit failed: {error}"
                print(f"{format_time(now_s)}, zone '{name}': {objection}", file=sys.stderr)
            why = {n: text for n, text in known.why_no_model.items() if n != name}
            new = replace(
                known,
                zone_models=self._zone_models(),
                old_curves=self._database.old_curves.all(),
                why_no_model=why | ({name: objection} if objection else {}),
            )
            known = known if new == known else replace(new, revision=known.revision + 1)
        return known

    def close(self) -> None:
        self._database.close()

    def _zone_models(self) -> dict[str, ZoneModel]:
        in_use = models_in_use(self._site, self._database.zones.all())
        return {name: learned.model for name, learned in in_use.items()}
