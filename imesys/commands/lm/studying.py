"""The actions that study a text: compare and zipf."""

import argparse
from typing import Any

from imesys import lm
from imesys.commands.lm import options
from imesys.lm.comparison import ALL_METHODS, SMOOTHINGS
from imesys.lm.corpus.files import cut_off_tenth
from imesys.lm.plots import check_plot


def add_actions(actions: Any) -> None:
    parser = options.add_action(
        actions,
        compare,
        "imesys lm compare news.txt --test test.txt --smoothing katz,kneser-ney --plot methods.png",
    )
    options.add_corpus_options(parser)
    parser.add_argument("--test", metavar="FILE", help="default: the last tenth of the text")
    parser.add_argument("--held-out", metavar="FILE", help="text to tune on")
    parser.add_argument(
        "--smoothing",
        type=lambda names: ALL_METHODS if names == "all" else names.split(","),
        default=SMOOTHINGS,
        metavar="METHODS",
        help=f"all, or some of {', '.join(ALL_METHODS)} (default: all but the last four)",
    )
    parser.add_argument(
        "--orders",
        type=options.whole_numbers,
        default=(1, 2, 3),
        metavar="1,2,3",
        help="default: 1,2,3",
    )
    parser.add_argument("--plot", metavar="FILE", help="also draw it: .png, .svg or .pdf")

    parser = options.add_action(actions, zipf, "imesys lm zipf news.txt -o zipf.png")
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help=".png, .svg or .pdf")
    options.add_corpus_options(parser)


def compare(args: argparse.Namespace) -> None:
    """Train several methods and orders on one split, and print their perplexities."""
    if args.plot:
        check_plot(args.plot)
        options.check_target(args.plot)
    text = options.text_of(args, *args.files)
    training, test = (text, options.text_of(args, args.test)) if args.test else cut_off_tenth(text)
    rows = lm.compare(
        options.corpus_of(args, training),
        test,
        methods=args.smoothing,
        orders=args.orders,
        held_out=args.held_out and options.text_of(args, args.held_out),
    )
    width = max(len("method"), *(len(row.method) for row in rows))
    print(f"{'method':<{width}}  order  perplexity  without unknown")
    for method, order, result in rows:
        figures = f"{result.perplexity:>10.1f}  {result.perplexity_known:>15.1f}"
        print(f"{method:<{width}}  {order:>5}  {figures}")
    print(f"{result.tokens} test tokens with </s>, {result.unknown} of them unknown")
    if args.plot:
        lm.plot_comparison(rows, args.plot)


def zipf(args: argparse.Namespace) -> None:
    """Draw each token's count against its rank."""
    check_plot(args.output)
    options.check_target(args.output, *args.files)
    corpus = options.corpus_of(args)
    exponent = lm.plot_zipf(corpus, args.output)
    print(f"{corpus.tokens} tokens, {len(corpus.most_common())} distinct, exponent {exponent:.2f}")
