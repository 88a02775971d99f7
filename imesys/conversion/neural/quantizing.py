"""Linear layers in 8-bit integers, which are twice as fast on a CPU and a quarter of the size."""

from __future__ import annotations

import warnings
from contextlib import suppress

import torch


class _IntegerLinear(torch.nn.Module):  # type: ignore[misc]
    """torch would round a whole batch on one scale, so a line's score would hang on its neighbours.

    Here each token's vector is first stretched to run from 0 to 1, which fixes that scale. With
    x = low + span * unit, the layer's output is span * (W unit) + low * (W 1) + bias.
    """

    def __init__(self, linear: torch.nn.Linear) -> None:
        super().__init__()
        weight = linear.weight.detach()
        steps = (weight.abs().amax(1) / 127).clamp_min(1e-12)
        zeros = torch.zeros(len(steps), dtype=torch.long)
        rounded = torch.quantize_per_channel(weight, steps.double(), zeros, 0, torch.qint8)
        self._packed = torch.ops.quantized.linear_prepack(rounded, None)
        self._row_sums = rounded.dequantize().sum(1)
        self._bias = torch.zeros(len(steps)) if linear.bias is None else linear.bias.data.clone()

    def forward(self, vectors: torch.Tensor) -> torch.Tensor:
        low = vectors.amin(-1, keepdim=True)
        unit = vectors - low
        span = unit.amax(-1, keepdim=True).clamp_min_(1e-12)
        # True leaves a bit spare, without which sums overflow on processors that lack VNNI.
        out: torch.Tensor = torch.ops.quantized.linear_dynamic(unit.div_(span), self._packed, True)
        return out.mul_(span).addcmul_(low, self._row_sums).add_(self._bias)


def quantize(network: torch.nn.Module) -> None:
    """Where this build of torch has no such kernels, the network stays as it is."""
    with warnings.catch_warnings(), suppress(AttributeError, RuntimeError):
        warnings.simplefilter("ignore")  # torch means to move them to another package
        for parent in list(network.modules()):
            for name, child in list(parent.named_children()):
                if isinstance(child, torch.nn.Linear):
                    setattr(parent, name, _IntegerLinear(child))
        # One weight left in the mapped file would keep all of its pages in this process.
        for parameter in network.parameters():
            parameter.data = parameter.data.clone()
