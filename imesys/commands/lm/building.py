"""The actions that make something from text: train and index."""

import argparse
from contextlib import nullcontext
from typing import Any

from imesys import lm
from imesys.commands.lm import options
from imesys.commands.options import positive_int
from imesys.errors import InputError
from imesys.lm.comparison import MAXIMUM_ENTROPY, TOPIC_MIXTURE
from imesys.lm.counting.counts import check_order
from imesys.lm.counting.workspace import DEFAULT_SPACE
from imesys.lm.smoothing.methods import ALIASES, DEFAULT_METHOD, METHODS, method_named
from imesys.pipeline.cluster import connect

_BACKOFF_OPTIONS = ("k", "discount", "cutoffs", "held_out", "bits", "memory", "scheduler")


def add_actions(actions: Any) -> None:
    parser = options.add_action(
        actions, train, "imesys lm train news.txt --order 3 --smoothing katz -o news.arpa"
    )
    options.add_output_option(parser)
    options.add_corpus_options(parser)
    group = parser.add_argument_group("model")
    group.add_argument("--order", type=int, default=3, metavar="N", help="1 to 6 (default: 3)")
    names = [*METHODS, TOPIC_MIXTURE, MAXIMUM_ENTROPY]
    group.add_argument(
        "--smoothing",
        default=DEFAULT_METHOD,
        choices=[*names, *ALIASES],
        metavar="METHOD",
        help=f"{', '.join(names)} (default: {DEFAULT_METHOD}, the modified one)",
    )
    group.add_argument("--k", type=float, help="for add-k (default: tuned)")
    group.add_argument("--discount", type=float, metavar="D", help="fix a method's one discount")
    group.add_argument("--topics", type=positive_int, metavar="N", help="for topic-mixture")
    group.add_argument("--iterations", type=positive_int, metavar="N", help="for maximum-entropy")
    group.add_argument(
        "--held-out", metavar="FILE", help="text to tune on (default: every tenth sentence)"
    )
    group.add_argument(
        "--cutoffs",
        type=options.whole_numbers,
        metavar="0,0,1",
        help="for each order, drop the n-grams seen this often or less",
    )
    group.add_argument("--bits", type=int, choices=range(4, 9), help="quantise (default: exact)")
    group = parser.add_argument_group("resources")
    group.add_argument(
        "--memory", type=options.byte_size, metavar="SIZE", help="use at most this (default: 2G)"
    )
    group.add_argument(
        "--scheduler", metavar="ADDRESS", help="count on Dask: tcp://HOST:PORT, or local"
    )
    group.add_argument(
        "-j", "--jobs", type=positive_int, metavar="N", help="workers of a local cluster"
    )

    parser = options.add_action(actions, index, "imesys lm index news.txt -o news.index")
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="where to write")
    options.add_corpus_options(parser)
    group = parser.add_argument_group("Bloom filter")
    group.add_argument("--bloom", action="store_true", help="approximate counts, in little space")
    group.add_argument("--order", type=int, metavar="N", help="1 to 6 (default: 3)")
    group.add_argument("--error-rate", type=float, metavar="P", help="default: 0.01")


def train(args: argparse.Namespace) -> None:
    """Train a model on text."""
    is_backoff = args.smoothing not in (TOPIC_MIXTURE, MAXIMUM_ENTROPY)
    _refuse_unless(is_backoff, args, _BACKOFF_OPTIONS, "a back-off model")
    _refuse_unless(args.smoothing == TOPIC_MIXTURE, args, ["topics"], TOPIC_MIXTURE)
    _refuse_unless(args.smoothing == MAXIMUM_ENTROPY, args, ["iterations"], MAXIMUM_ENTROPY)
    _refuse_unless(args.scheduler == "local", args, ["jobs"], "--scheduler local")
    check_order(args.order)
    inputs = (*args.files, args.vocabulary, args.held_out)
    not_arpa = None if is_backoff else f"a {args.smoothing} model"
    options.check_target(args.output, *inputs, not_arpa=not_arpa)
    if args.smoothing == TOPIC_MIXTURE:
        corpus = options.corpus_of(args)
        lm.TopicMixture(corpus, order=args.order, **_given(args, "topics")).save(args.output)
    elif args.smoothing == MAXIMUM_ENTROPY:
        if args.order != 3:
            raise InputError(f"{MAXIMUM_ENTROPY} looks two words back, so its order is 3")
        lm.MaximumEntropy(options.corpus_of(args), **_given(args, "iterations")).save(args.output)
    else:
        model = _train_backoff(args)
        (model.quantize(args.bits) if args.bits else model).save(args.output)


def _train_backoff(args: argparse.Namespace) -> lm.Model:
    method_named(args.smoothing, k=args.k, discount=args.discount)  # Checked before the reading.
    with connect(args.scheduler, args.jobs) if args.scheduler else nullcontext() as client:
        memory = DEFAULT_SPACE.memory if args.memory is None else args.memory
        return lm.train(
            options.corpus_of(args, memory=memory),
            held_out=args.held_out and options.text_of(args, args.held_out),
            client=client,
            **_given(args, "order", "smoothing", "k", "discount", "cutoffs"),
        )


def index(args: argparse.Namespace) -> None:
    """Index text, to count n-grams of any length in it.

    The suffix array also serves as an unsmoothed model of unbounded order.
    """
    _refuse_unless(args.bloom, args, ["order", "error_rate"], "--bloom")
    options.check_target(args.output, *args.files, args.vocabulary, not_arpa="an index")
    corpus = options.corpus_of(args)
    if args.bloom:
        lm.BloomCounts(corpus, **_given(args, "order", "error_rate")).save(args.output)
    else:
        lm.SuffixArray(corpus).save(args.output)


def _given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def _refuse_unless(applies: bool, args: argparse.Namespace, names: Any, purpose: str) -> None:
    if not applies and (given := _given(args, *names)):
        raise InputError(f"--{next(iter(given)).replace('_', '-')} is only for {purpose}")
