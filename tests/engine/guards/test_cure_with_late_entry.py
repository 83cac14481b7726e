"""With late entry, the share that is judged is the one that is quoted."""

import numpy as np
import pytest

from engine.core.sample import Sample
from tests.support import fit


def test_a_sound_share_is_not_withheld():
    waits = -5 * np.log(1 - (np.arange(40) + 0.5) / 40)
    sample = Sample.of([*10 + waits, *[200] * 20], [1] * 40 + [0] * 20, entry=[10] * 60)
    model = fit("weibull-cure", sample)
    assert not any("too short" in warning for warning in model.warnings)
    assert model.long_term.value == pytest.approx(20 / 60, abs=1e-4)  # counting: all were followed far past the events
