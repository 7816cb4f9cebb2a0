import numpy as np

from bnstudio.review.gap_arcs import gap_warnings, missing_together
from tests.preparation.tables import prepared_of


def test_only_arcs_that_rest_on_shared_gaps_are_reported():
    rng = np.random.default_rng(0)
    skipped, (one, other, third) = rng.random(2000) < 0.3, rng.choice(["x", "y"], (3, 2000))
    prepared = prepared_of(
        A=np.where(skipped, "", one),
        B=np.where(skipped, "", other),
        copy=np.where(skipped, "", one),
        apart=np.where(rng.random(2000) < 0.3, "", third),
        full=skipped,
    )
    arcs = [("A", name) for name in ("B", "copy", "apart", "full")]
    assert missing_together(prepared, arcs) == [("A", "B")]
    assert "missing together: A → B." in gap_warnings(prepared, arcs)[0]
    assert gap_warnings(prepared, arcs[1:]) == []
