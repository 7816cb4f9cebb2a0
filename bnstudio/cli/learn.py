"""`bnstudio learn DATA`"""

from argparse import ArgumentParser, Namespace

from bnstudio.api.learning import learn_network
from bnstudio.api.result import Result
from bnstudio.cli import options, results
from bnstudio.cli.output import note, say
from bnstudio.cli.progress import watching
from bnstudio.workflow.warmup import is_compiled, jobs_for


def add_arguments(parser: ArgumentParser) -> None:
    options.add_score_options(parser)
    options.add_search_options(parser)
    options.add_output_options(parser, out=results.OUT_HELP)
    options.add_data(parser)


def run(args: Namespace) -> int:
    results.check_destination(args)
    with watching() as monitor:
        data = options.data(args, monitor)
        if not all(map(is_compiled, jobs_for(args.method or "auto", args.score or "mdl"))):
            note("Preparing the search for this computer. Only the first run takes this long.")
        result = learn_network(data, **options.keywords(args), monitor=monitor)
    results.show(result, args, _print)
    return 0


def _print(result: Result) -> None:
    results.print_result(result)
    outcome = result._outcome
    assert outcome is not None
    scope = "" if outcome.max_parents is None else f" with up to {outcome.max_parents} parents a node"
    if outcome.optimal:
        say(f"Proved optimal: no network{scope} that obeys the knowledge is shorter.")
    elif outcome.lower_bound is not None:
        gap = outcome.relative_dl - outcome.lower_bound
        say(f"At most {gap:.3f} bits above the best network{scope}.")
    if outcome.stopped:
        say("Stopped early: this is the best network found so far.")
    note(f"The search took {outcome.seconds:.2f} s.")
