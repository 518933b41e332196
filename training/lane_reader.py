"""Train the network that reads structures with no birth mark. See docs/training.md.

python -m training.lane_reader EXAMPLES_FOLDER OUT.npz [STEPS]
"""

import sys
from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from centrum.imaging.bands import lane_network as network
from centrum.imaging.bands.profile import LANES
from centrum.imaging.strip import SAMPLES
from training.chain_loss import chain_surprise

WIDTHS = (32, 48, 56, 64, 64)
BATCH = 32
PLACES = torch.arange(SAMPLES, dtype=torch.float32)


class Net(nn.ModuleDict):
    def __init__(self):
        layers = {"out": nn.Conv1d(WIDTHS[0], 2 * network.OUTPUTS, 3, padding=1)}
        for level, (before, width) in enumerate(
            zip((network.INPUTS, *WIDTHS), WIDTHS, strict=False)
        ):
            layers[f"down{level}"] = nn.Conv1d(before, width, 4, 2, 1)
            layers[f"mix{level}"] = nn.Conv1d(width, width, 5, padding=2)
            if level:
                layers[f"lift{level - 1}"] = nn.Conv1d(width, before, 3, padding=1)
                layers[f"up{level - 1}"] = nn.Conv1d(before, before, 5, padding=2)
        layers["wide"] = nn.Conv1d(WIDTHS[-1], WIDTHS[-1], 7, padding=3)
        layers["whole"] = nn.Conv1d(WIDTHS[-1], WIDTHS[-1], 1)
        norms = {
            f"{name}_norm": nn.BatchNorm1d(conv.out_channels)
            for name, conv in layers.items()
            if name != "out"
        }
        super().__init__(layers | norms)
        with torch.no_grad():
            self["out"].weight *= 0.1
            self["out"].bias[:] = torch.tensor([0, 0, 3.5, 0, 0, 0, -1, 0]).repeat_interleave(2)

    def forward(self, x):
        def layer(name, x):
            return self[name](x) if name == "out" else self[f"{name}_norm"](self[name](x)).relu()

        paired = network.forward(x, layer, lambda x: torch.stack([x, x], -1).flatten(-2))
        return paired.view(len(x), network.OUTPUTS, 2, -1).transpose(2, 3).flatten(2).unbind(1)

    def save(self, path):
        arrays = {}
        for name, conv in self.items():
            if isinstance(conv, nn.Conv1d):
                gain, bias = torch.ones(conv.out_channels), conv.bias
                if name != "out":
                    norm = self[f"{name}_norm"]
                    gain = norm.weight / (norm.running_var + norm.eps).sqrt()
                    bias = (conv.bias - norm.running_mean) * gain + norm.bias
                arrays |= {
                    f"{name}.weight": conv.weight * gain[:, None, None],
                    f"{name}.bias": bias,
                }
        np.savez_compressed(path, **{name: a.detach().half().numpy() for name, a in arrays.items()})


def load(folder):
    # Whole sections are slow to draw and so are few; each is listed twice.
    paths = [*sorted(folder.glob("*.npz")), *sorted(folder.glob("sections-*.npz"))]
    batches = [np.load(path) for path in paths]
    inputs, marks = (
        np.concatenate([batch[name] for batch in batches]) for name in ("inputs", "marks")
    )
    return torch.from_numpy(inputs), torch.from_numpy(marks).float()


def augmented(x, marks):
    """Mirror, stretch and rescale a batch. Invert some, to be told from the rest by polarity."""
    n, lanes = len(x), 4 * LANES
    mirrored = x[:, network.MIRRORED]
    mirrored[:, lanes] *= -1
    x = torch.where(torch.rand(n, 1, 1) < 0.5, mirrored, x)
    bend = 0.22 * (2 * torch.rand(n, 1) - 1)
    share = PLACES / (SAMPLES - 1)
    source = (SAMPLES - 1) * (share + bend * share * (1 - share))
    low = source.long().clamp(0, SAMPLES - 2)
    left, right = (
        x[:, : lanes + 1].gather(2, (low + i)[:, None].expand(-1, lanes + 1, -1)) for i in (0, 1)
    )
    x[:, : lanes + 1] = torch.lerp(left, right, (source - low)[:, None])
    moved = marks / (SAMPLES - 1)
    for _ in range(5):
        moved = marks / (SAMPLES - 1) - bend * moved * (1 - moved)
    inverted = torch.rand(n) < 0.12
    x[:, :lanes] *= (1 - 2 * inverted.float())[:, None, None] * (
        0.12 * torch.randn(n, lanes, 1)
    ).exp()
    return x, torch.where(marks >= 0, moved * (SAMPLES - 1), -1), inverted


def loss(outputs, marks, inverted):
    *evidence, on_band, polarity = outputs
    banded = marks[:, 0] >= 0
    wrong_way = functional.binary_cross_entropy_with_logits(
        polarity.mean(1), 1 - inverted.float(), banded.float()
    )
    first, later, within = chain_surprise(evidence, marks, ~inverted)
    misplaced = functional.binary_cross_entropy_with_logits(
        on_band, within, (~inverted).float()[:, None]
    )
    return (first + later) / 10 + 4 * misplaced + wrong_way


def train(folder, out, steps):
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    inputs, marks = load(folder)
    net = Net()
    optimiser = torch.optim.AdamW(net.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, 5e-3, total_steps=steps, pct_start=0.1
    )
    recent = []
    for step in range(1, steps + 1):
        chosen = torch.randint(len(inputs), (BATCH,))
        x, truth, inverted = augmented(inputs[chosen].float(), marks[chosen])
        value = loss(net(x), truth, inverted)
        optimiser.zero_grad()
        value.backward()
        nn.utils.clip_grad_norm_(net.parameters(), 3)
        optimiser.step()
        schedule.step()
        recent.append(value.item())
        if step % 250 == 0 or step == steps:
            print(f"step {step}: loss {np.mean(recent[-250:]):.3f}", flush=True)
            net.save(out)


if __name__ == "__main__":
    train(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]) if sys.argv[3:] else 7000)
