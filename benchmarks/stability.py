"""What a bootstrap of ALARM costs, counted in default searches of the same run."""

import statistics

from benchmarks import data
from benchmarks.timing import machine, markdown_table, timed
from bnstudio.api.bootstrap import bootstrap
from bnstudio.api.data import load_data
from bnstudio.api.learning import learn_network
from bnstudio.api.validate import choose_d, validate


def main() -> None:
    rows_of_alarm = data.table("alarm_10000")
    one = statistics.median(learn_network(rows_of_alarm).to_json()["seconds"] for _ in range(5))
    table = load_data(rows_of_alarm)
    seconds = {
        "One default search": one,
        "100 replicates": timed(lambda: bootstrap(table, replicates=100))[1],
        "Validation, 5 folds": timed(lambda: validate(table, folds=5))[1],
        "Choosing d, 5 folds": timed(lambda: choose_d(table, folds=5))[1],
    }
    rows = [(job, f"{spent:.2f}", f"{spent / one:.1f}") for job, spent in seconds.items()]
    print(markdown_table(("On alarm_10000", "Seconds", "In default searches"), rows))
    print(f"\n{machine()}. {data.origin()}")


if __name__ == "__main__":
    main()
