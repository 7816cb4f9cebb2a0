"""`bnstudio validate DATA [--target A | --choose-d]`"""

from argparse import ArgumentParser, Namespace

from bnstudio.api.validate import MODELS, DetailResult, ValidationResult, choose_d, validate
from bnstudio.cli import figures, options
from bnstudio.cli.output import print_table, say, warn
from bnstudio.cli.progress import watching
from bnstudio.workflow.trust import FOLDS

FIT_HEADER = ("Node", "Learned", "Without knowledge", "No arcs")
DETAIL_HEADER = ("d", "Arcs", "Held-out fit", "Standard error")


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("cross-validation")
    group.add_argument("--folds", metavar="K", type=int, default=FOLDS, help="(default: %(default)s)")
    group.add_argument(
        "--smoothing",
        metavar="CASES",
        type=float,
        help="imaginary cases, so that nothing is impossible (default: 1)",
    )
    either = group.add_mutually_exclusive_group()
    either.add_argument("--target", metavar="A", help="also predict this variable from the others")
    either.add_argument("--choose-d", action="store_true", help="find the best --bits-per-parameter instead")
    options.add_score_options(parser)
    parser.set_defaults(effort="quick")
    options.add_search_options(parser)
    options.add_output_options(parser, out=figures.OUT_HELP)
    options.add_data(parser)


def run(args: Namespace) -> int:
    figures.check_destination(args)
    keywords = options.keywords(args) | {"folds": args.folds}
    if args.choose_d:
        with watching() as monitor:
            curve = choose_d(options.data(args, monitor), **keywords, monitor=monitor)
        warn(curve.warnings)
        rows = [(k.bits_per_parameter, len(k.arcs), k.log_likelihood, k.error) for k in curve.levels]
        figures.show(args, curve.to_json(), [DETAIL_HEADER, *rows], lambda: _print_curve(curve))
    else:
        with watching() as monitor:
            result = validate(options.data(args, monitor), target=args.target, **keywords, monitor=monitor)
        warn(result.warnings)
        figures.show(args, result.to_json(), [FIT_HEADER, *_fit_rows(result)], lambda: _print_fit(result))
    return 0


def _fit_rows(result: ValidationResult) -> figures.Rows:
    fits = [getattr(result, model) for model in MODELS]
    yield from ((name, *(fit.nodes[name] for fit in fits)) for name in result.learned.nodes)
    yield ("(all nodes)", *(fit.log_likelihood for fit in fits))


def _print_fit(result: ValidationResult) -> None:
    print_table(FIT_HEADER, [(name, *(f"{bits:z8.4f}" for bits in row)) for name, *row in _fit_rows(result)])
    say()
    say(f"Held-out log-likelihood in bits per row, over {result.folds} folds. Closer to 0 is better.")
    if (target := result.target) is not None:
        learned, free, empty = (getattr(result, model).accuracy(target) for model in MODELS)
        say()
        say(f"Accuracy for {target}: {learned:.1%} (without knowledge {free:.1%}, no arcs {empty:.1%}).")
        states, counts = result.states[target], result.learned.confusion[target].tolist()
        print_table(
            ("Actual \\ predicted", *states), [(s, *row) for s, row in zip(states, counts, strict=True)]
        )


def _print_curve(curve: DetailResult) -> None:
    rows = []
    for level in curve.levels:
        roles = {
            "default": level.bits_per_parameter == curve.default,
            "best fit": level is curve.best,
            "chosen": level is curve.chosen,
        }
        remark = ", ".join(role for role, holds in roles.items() if holds)
        rows.append(
            (
                level.bits_per_parameter,
                len(level.arcs),
                f"{level.log_likelihood:.4f}",
                f"{level.error:.4f}",
                remark,
            )
        )
    print_table((*DETAIL_HEADER, ""), rows)
    say()
    if curve.bits_per_parameter == curve.default:
        say("Keep the default: no other level is clearly better.")
    else:
        say(f"The simplest level that fits as well as any: --bits-per-parameter {curve.bits_per_parameter:g}")
