"""Torch's side of `centrum.imaging.layers`, and the loop that fits a network."""

import argparse
import time
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import nn
from torch.nn import functional

from centrum.imaging.layers import padding


class Convolution(nn.Module):
    def __init__(self, before, channels, kernel, stride, last):
        super().__init__()
        self.shape, self.stride = (channels, *kernel, before), stride
        inputs = before * kernel[0] * kernel[1]
        self.weight = nn.Parameter(
            torch.randn(channels, inputs) * (0.05 if last else 1) / inputs**0.5
        )
        self.bias = nn.Parameter(torch.zeros(channels)) if last else None
        self.norm = None if last else nn.BatchNorm2d(channels, momentum=0.03)

    def forward(self, x):
        weight, pad = (
            self.weight.view(self.shape).permute(0, 3, 1, 2),
            padding(self.shape[1:3], self.stride),
        )
        x = x.permute(0, 3, 1, 2)
        if self.norm is None:
            with torch.autocast("cpu", enabled=False):
                y = functional.conv2d(x.float(), weight, self.bias, self.stride, pad)
        else:
            y = self.norm(functional.conv2d(x, weight, None, self.stride, pad)).relu_()
        return y.permute(0, 2, 3, 1)

    def folded(self):
        """The weight and the bias, with the normalisation taken into them."""
        if self.norm is None:
            return self.weight, self.bias
        gain = self.norm.weight / (self.norm.running_var + self.norm.eps).sqrt()
        return self.weight * gain[:, None], self.norm.bias - self.norm.running_mean * gain


class TorchLayers(nn.ModuleDict):
    """Each layer is made when it is first used."""

    def convolve(self, name, x, channels, kernel, stride=(1, 1)):
        if name not in self:
            self[name] = Convolution(x.shape[-1], channels, kernel, stride, name == "out")
        return self[name](x)

    def enlarge(self, x, by):
        return functional.interpolate(x.permute(0, 3, 1, 2), scale_factor=by).permute(0, 2, 3, 1)

    def save(self, path):
        arrays = {
            f"{name}.{part}": array.detach().half().numpy()
            for name, layer in self.items()
            for part, array in zip(("weight", "bias"), layer.folded(), strict=True)
        }
        partial = path.with_suffix(".partial.npz")
        np.savez_compressed(partial, **arrays)
        partial.replace(path)
        torch.save(self.state_dict(), path.with_suffix(".pt"))


def arguments(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("examples", type=Path, help="the folder that training.examples wrote")
    parser.add_argument("out", type=Path, help="the .npz to write; a .pt beside it can be resumed")
    parser.add_argument("--steps", type=int, required=True)
    parser.add_argument("--rate", type=float, default=4e-3)
    parser.add_argument("--resume", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    return parser.parse_args()


def fit(losses, first_outputs, options):
    """Minimise the sum of `losses(layers, rng)`, a dict. `first_outputs` starts the last bias."""
    cv2.setNumThreads(1)
    torch.manual_seed(options.seed)
    torch.set_flush_denormal(True)
    rng, layers = np.random.default_rng(options.seed), TorchLayers()
    with torch.no_grad():
        losses(layers, rng)
        layers["out"].bias.view(-1, len(first_outputs))[:] = torch.tensor(first_outputs)
    if options.resume:
        layers.load_state_dict(torch.load(options.resume))
    inner = [layer.weight for name, layer in layers.items() if name != "out"]
    rest = [p for p in layers.parameters() if all(p is not weight for weight in inner)]
    optimisers = [
        torch.optim.Muon(inner, options.rate, weight_decay=0.1, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(rest, options.rate, weight_decay=0, fused=True),
    ]
    recent, start = [], time.monotonic()
    # Short numbers are quicker on a processor that has them, and ten times slower on others.
    short = torch.ops.mkldnn._is_mkldnn_bf16_supported()
    for step in range(1, options.steps + 1):
        with torch.autocast("cpu", torch.bfloat16, enabled=short):
            parts = losses(layers, rng)
        layers.zero_grad()
        sum(parts.values()).backward()
        nn.utils.clip_grad_norm_(layers.parameters(), 3)
        rate = options.rate * min(step / 60, 1, 0.01 + 1.4 * (1 - step / options.steps))
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
        recent.append([part.item() for part in parts.values()])
        if step % 200 == 0 or step in (20, options.steps):
            means = " ".join(f"{n} {v:.3f}" for n, v in zip(parts, np.mean(recent, 0), strict=True))
            print(f"step {step}, {time.monotonic() - start:.0f} s: {means}", flush=True)
            recent.clear()
            layers.save(options.out)
