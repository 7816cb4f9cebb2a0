"""The one way into every search method."""

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.run import Outcome
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints
from bnstudio.search.tracker import Tracker


def search(
    scorer: Scorer,
    knowledge: Knowledge,
    settings: Settings | None = None,
    *,
    start: Network | None = None,
    monitor: Monitor | None = None,
    threads: int | None = None,
) -> Outcome:
    """The best network found that obeys the knowledge. Rules about other variables are left aside.

    A stop or a time limit gives the best so far, or raises `Stopped` if there is no network yet.
    """
    settings = settings or scorer.settings
    scorer = scorer.with_settings(settings)
    tracker = Tracker(scorer.names, monitor, settings.time_limit, threads)
    variables = scorer.dataset.variables
    knowledge, _ = knowledge.bound_to(variables, left_out=knowledge.names)
    problem = (scorer, Constraints.of(knowledge, scorer.names), settings, tracker)
    # Imported by need, since each method brings its own compiled code.
    if settings.method == "lam-bacchus":
        from bnstudio.search import lam_bacchus

        return lam_bacchus.run(*problem)
    from bnstudio.search import auto, exact

    if settings.method == "exact":
        return exact.run(*problem, start, heuristic=auto.run)
    return auto.run(*problem, start)
