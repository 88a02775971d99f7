"""Find names, dates, times, money, percentages and addresses: one JSON list for each line in."""

from __future__ import annotations

import argparse
import json
from functools import partial

from imesys.commands import segmenter_options, streaming
from imesys.pipeline.rendering import Place, Renderer
from imesys.segmentation.entities.entities import Entity
from imesys.segmentation.segmenter import Segmenter

EXAMPLE = "imesys entities -t 3月14日比尔盖茨在北京捐出3万美元。"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    segmenter_options.add_arguments(parser)
    streaming.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    render = partial(_render, segmenter_options.segmenter_from(args))
    streaming.run(args, Renderer(render, "json", "entities"))


def _render(segmenter: Segmenter, lines: list[str], place: Place) -> list[str]:
    return [
        json.dumps(
            [_fields(entity, place.offset) for entity in segmenter.entities(line)],
            ensure_ascii=False,
        )
        for line in lines
    ]


def _fields(entity: Entity, offset: int) -> dict[str, object]:
    moved = entity._replace(start=entity.start + offset, end=entity.end + offset)
    return {name: value for name, value in moved._asdict().items() if value is not None}
