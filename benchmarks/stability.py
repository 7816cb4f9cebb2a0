"""What a bootstrap of ALARM costs, counted in default searches of the same run."""

from benchmarks.timing import data_folder, machine, markdown_table, median_seconds, timed
from bnstudio.api.data import load_data
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.settings import Settings
from bnstudio.review.bootstrap import bootstrap
from bnstudio.review.detail import compare_detail
from bnstudio.review.repeats import for_repeats
from bnstudio.review.validation import cross_validate
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search
from bnstudio.workflow.warmup import warm_up


def main() -> None:
    dataset = load_data(data_folder() / "samples" / "alarm_10000.csv.gz").dataset
    warm_up()
    nothing, quick = Knowledge(), for_repeats(Settings())
    one = median_seconds(lambda: search(Scorer(dataset), nothing), repeats=5)
    seconds = {
        "One default search": one,
        "100 replicates": timed(lambda: bootstrap(dataset, nothing, quick, 100))[1],
        "Validation, 5 folds": timed(lambda: cross_validate(dataset, nothing, quick))[1],
        "Choosing d, 5 folds": timed(lambda: compare_detail(dataset, nothing, quick))[1],
    }
    rows = [(job, f"{spent:.2f}", f"{spent / one:.1f}") for job, spent in seconds.items()]
    print(markdown_table(("On alarm_10000", "Seconds", "In default searches"), rows))
    print(f"\n{machine()}")


if __name__ == "__main__":
    main()
