"""Find names, dates, times, money, percentages and addresses: one JSON list for each line in."""

from __future__ import annotations

import argparse
import json
from functools import partial

from imesys.commands import segmenter_options, streaming
from imesys.pipeline.rendering import Place, Renderer
from imesys.segmentation.entities.entities import Entity
from imesys.segmentation.segmenter import Segmenter, analyzer_of

EXAMPLE = "imesys entities -t 3月14日比尔盖茨在北京捐出3万美元。"

_AS_JSON = json.JSONEncoder(ensure_ascii=False).encode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    segmenter_options.add_arguments(parser)
    streaming.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    render = partial(_render, segmenter_options.segmenter_from(args))
    streaming.run(args, Renderer(render, "json", "entities"))


def _render(segmenter: Segmenter, lines: list[str], place: Place) -> list[str]:
    return [
        _AS_JSON([_fields(entity, place.offset) for entity in entities])
        for entities in analyzer_of(segmenter).entities_batch(lines)
    ]


def _fields(entity: Entity, offset: int) -> dict[str, object]:
    text, label, start, end, value = entity
    fields = {"text": text, "label": label, "start": start + offset, "end": end + offset}
    return fields if value is None else fields | {"value": value}
