"""How surprised a band reader is by the true marks, as `centrum.imaging.bands.sequence` weighs them."""

import torch
from torch.nn import functional

from centrum.imaging.bands.evidence import step_cost


def chain_surprise(evidence, marks, used):
    """Return the mean surprise at the first mark and at the later ones, and where the bands are.

    `evidence` holds the six curves of `Evidence`, each (examples, samples). `marks` are in samples,
    padded with -1. Only the examples that are `used` count.
    """
    first, band, log_gap, firmness, memory, end = evidence
    samples = first.shape[1]
    places = torch.arange(samples, dtype=torch.float32)
    chain = functional.pad(marks, (1, 1))
    chain[:, -1] = -1
    example, i = ((chain >= 0) & used[:, None]).nonzero(as_tuple=True)
    here, following = chain[example, i], chain[example, i + 1]
    before = (here - chain[example, (i - 1).clamp(min=0)]).clamp(min=2)
    slip = (i > 0) * 0.04 * before.clamp(max=60) * torch.randn(len(i))
    at = (here + slip).round().clamp(0, samples - 1).long()
    kept, firm = memory[example, at].sigmoid(), functional.softplus(firmness[example, at])
    expected = (1 - kept) * log_gap[example, at] + kept * before.log()
    gaps = places - here[:, None]
    onward = band[example] - step_cost(gaps.clamp(min=1).log() - expected[:, None], firm[:, None])
    onward = torch.where(i[:, None] == 0, first[example], onward).masked_fill(gaps < 2, -1e4)
    stop = end[example, at] - (i > 0) * step_cost(((samples - here).log() - expected).relu(), firm)
    log_p = torch.cat([onward, stop[:, None]], 1).log_softmax(1)
    spread = (0.035 * (following - here)).clamp(0.8, 3)[:, None]
    bell = (-0.5 * ((places - following[:, None]) / spread).clamp(-6, 6) ** 2).exp()
    bell = bell * (gaps >= 2) * (following >= 0)[:, None]
    target = torch.cat([bell, (bell.sum(1, keepdim=True) < 1e-3).float()], 1)
    surprise = -(target / target.sum(1, keepdim=True) * log_p).sum(1) / len(marks)
    # A band is taken to be a third as wide as the gap before it.
    near = (places - following[:, None]).abs() < (following - here).clamp(max=70)[:, None] / 6
    within = torch.zeros_like(band).index_add(0, example, near.float()).clamp(max=1)
    return surprise[i == 0].sum(), surprise[i > 0].sum(), within
