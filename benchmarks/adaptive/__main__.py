"""The adaptive score beside the paper's. Each part prints one Markdown table."""

import argparse
from pathlib import Path

from benchmarks import data
from benchmarks.adaptive import accuracy, flop, speed
from benchmarks.adaptive.runs import Options, warm_up
from benchmarks.timing import machine, print_table
from bnstudio.model.errors import BNStudioError

# Each yields a header and then its rows.
PARTS = {
    "studies": accuracy.studies,
    "categories": accuracy.categories,
    "independent": accuracy.independent,
    "held-out": accuracy.held_out,
    "flop": flop.beside_flop,
    "time": speed.times,
    "refine": speed.refining,
    "rows": speed.growth,
    "generators": accuracy.generated,
}
NEEDS = {"studies": "studies", "held-out": "real"}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.adaptive", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--scores", nargs="+", default=("mdl", "adaptive"), help="the first is the baseline")
    parser.add_argument("--only", nargs="+", default=(), metavar="WORD", help="tables with this in the title")
    parser.add_argument("--seeds", type=positive, help="samples of each kind (default: by part)")
    parser.add_argument("--repeats", type=positive, default=Options.repeats, help="runs of each timed search")
    parser.add_argument("--most-rows", type=positive, default=Options.most_rows, help="skip longer samples")
    parser.add_argument("--data", type=Path, metavar="FOLDER", help=f"in place of {data.VARIABLE}")
    args = parser.parse_args()
    if unknown := [part for part in args.parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")
    data.use_folder(args.data)
    options = Options(args.scores, args.only, args.seeds, args.repeats, args.most_rows)
    try:
        for score in options.scores:
            warm_up(score)
    except BNStudioError as error:
        parser.error(str(error))
    for part in args.parts or PARTS:
        if part in NEEDS and not data.files_in(NEEDS[part]):
            print(f"Skipped {part}: it needs {NEEDS[part]}/ in the folder that {data.VARIABLE} names.\n")
            continue
        print(f"{PARTS[part].__doc__}\n")
        lines = PARTS[part](options)
        print_table(next(lines), lines)
    print(machine())


if __name__ == "__main__":
    main()
