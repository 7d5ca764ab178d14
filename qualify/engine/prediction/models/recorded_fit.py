"""What the models for few failures or none have in common."""

from dataclasses import dataclass

import numpy as np

from qualify.engine.prediction.life_tables import cell_table
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.models.protocol import SEVERAL_CELLS, DataSummary, LifeFit, LivesInUse


@dataclass(frozen=True, kw_only=True)
class RecordedFit(LifeFit):
    lives: Lives
    """One row for each unit, or for each group with no serial numbers."""

    def summary(self) -> DataSummary:
        life_in_use_h = self.lives.known_in_use_h(self.acceleration.log_factors())
        return DataSummary(
            sample_size=int(self.lives.count.sum()),
            cells=cell_table(self.lives, self.acceleration, self.population.distribution),
            units=self.request.evidence.unit_table(self.lives, life_in_use_h),
        )

    def lives_in_use(self) -> LivesInUse:
        sample = self.lives.log_sample_in_use(self.acceleration.log_factors())
        if self.request.specification.has_steps:
            return LivesInUse(sample, np.full(len(self.lives), SEVERAL_CELLS), self.lives)
        return LivesInUse(sample, self.lives.cell, self.lives)
