"""Build the input method's model: from a folder of your own text, or as a manifest describes.

The result is a whole model folder for --model or IMESYS_MODEL. A stopped build resumes.
"""

from __future__ import annotations

import argparse
import shutil
import warnings
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from imesys.commands.messages import notify
from imesys.commands.options import add_encoding_option
from imesys.errors import InputError
from imesys.modelfile import model_folder

EXAMPLE = """
imesys train my-texts/ -o my-model/
imesys train DATA --manifest corpora/typing.toml -o imesys/model
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="the folder of texts")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, help="the model folder to write"
    )
    parser.add_argument("--manifest", type=Path, help="sources, weights and sizes, as TOML")
    parser.add_argument(
        "--open-only", action="store_true", help="use only the manifest's openly licensed texts"
    )
    parser.add_argument(
        "--model", metavar="FOLDER", help="where the other parts come from (default: the built-in)"
    )
    parser.add_argument(
        "--work", type=Path, metavar="FOLDER", help="keep each stage's output here, for next time"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="count on a Dask cluster, or `local`"
    )
    add_encoding_option(parser)


def run(args: argparse.Namespace) -> None:
    from imesys.errors import ModelWarning
    from imesys.lm.counting import counts
    from imesys.training.conversion import manifest, ngrams
    from imesys.training.conversion.build import Stages, build_model

    if not args.folder.is_dir():
        raise InputError(f"{args.folder}: no such folder")
    if args.manifest:
        plan = manifest.read_manifest(args.manifest, args.folder, open_only=args.open_only)
    elif args.open_only:
        raise InputError("--open-only needs a --manifest that marks the open texts")
    else:
        plan = manifest.folder_manifest(args.folder, but=[args.output, args.work or args.output])
    work = args.work or args.output / ".work"
    with ExitStack() as stack:
        # Small texts make every order's discounts fall back, which is as it should be.
        stack.enter_context(warnings.catch_warnings(action="ignore", category=ModelWarning))
        count: ngrams.Counter = counts.count
        if args.scheduler:
            from imesys.lm.counting.on_cluster import count_on_cluster
            from imesys.pipeline.cluster import connect

            count = partial(count_on_cluster, stack.enter_context(connect(args.scheduler)))
        base, stages = model_folder(args.model), Stages(work, notify)
        build_model(plan, args.output, base, stages, encoding=args.encoding, count=count)
    if not args.work:
        shutil.rmtree(work)
