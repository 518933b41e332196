"""Weigh the evidence along axes, with the network that suits the structure.

The arm network knows vertebrae. The lane network knows any banded tissue, such as an otolith or a
tooth, and reads structures that have no birth mark.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from centrum.geometry import Axis, Floats
from centrum.imaging.bands import arm_network, lane_network
from centrum.imaging.bands.arm_strip import SAMPLES, SHARES, ArmStrip, measure_strip, network_input
from centrum.imaging.bands.evidence import Evidence, Polarity, darkness
from centrum.imaging.bands.profile import Profile
from centrum.imaging.layers import StoredLayers

_ARM_LAYERS = StoredLayers("centrum.imaging.bands", "arm_network.npz")
# Chosen on real images; see docs/proposals.md.
_ARM_TRUST, _LANE_TRUST = 1.0, 0.8
# With this many arms to compare, a second opinion is not worth its time.
_ENOUGH_ARMS = 3
# Where the networks give the odds of dark bands, and of the side of the intermedialia.
_DARK, _SIDE = 7, 8
_OPPOSITE: dict[Polarity, Polarity] = {"auto": "auto", "dark": "light", "light": "dark"}


def weigh_arms(
    image: NDArray, axes: Sequence[Axis], sides: Sequence[int], polarity: Polarity
) -> list[Evidence]:
    """Read the arms of one section together.

    A side is 1 if the arm's intermedialia lies where `Axis.normals` point, and -1 if not.
    """
    strips = [measure_strip(image, axis) for axis in axes]
    turned = [
        _mirrored(strip) if side > 0 else strip for strip, side in zip(strips, sides, strict=True)
    ]
    outputs = _run(turned, polarity, len(turned))
    if len(turned) < _ENOUGH_ARMS:
        # Exchanging dark and light changes nothing but the polarity, and gives a second opinion.
        negatives = [ArmStrip(1 - strip.light, strip.heading) for strip in turned]
        second = _run(negatives, _OPPOSITE[polarity], len(turned))
        second[..., _DARK] *= -1
        outputs = (outputs + second) / 2
    return [_arm_evidence(output, outputs[..., _DARK].mean(), polarity) for output in outputs]


def weigh_arm(image: NDArray, axis: Axis, polarity: Polarity) -> Evidence:
    """Read one arm. Its intermedialia may lie on either side, so it is read both ways round."""
    strip = measure_strip(image, axis)
    one, other = _run([strip, _mirrored(strip)], polarity, 1)
    share = expit((one - other)[:, _SIDE].mean())
    output = share * one + (1 - share) * other
    return _arm_evidence(output, output[:, _DARK].mean(), polarity)


def weigh_lanes(profile: Profile, polarity: Polarity) -> Evidence:
    """Read a structure that has no birth mark."""
    inputs, asked = lane_network.features(profile.lanes, profile.turning, False), darkness(polarity)
    views = {
        dark: lane_network.read(inputs if dark else lane_network.inverted(inputs))
        for dark in ([asked > 0] if asked else [True, False])
    }
    dark = max(views, key=lambda dark: views[dark][_DARK].mean())
    return _evidence(views[dark], np.linspace(0, 1, views[dark].shape[1]), dark, _LANE_TRUST)


def _mirrored(strip: ArmStrip) -> ArmStrip:
    return ArmStrip(np.ascontiguousarray(strip.light[::-1]), -strip.heading)


def _run(strips: Sequence[ArmStrip], polarity: Polarity, arms: int) -> Floats:
    inputs = [network_input(strip, darkness(polarity)) for strip in strips]
    pictures, curves = (np.array(part) for part in zip(*inputs, strict=True))
    return arm_network.forward(_ARM_LAYERS, pictures, curves, arms)[:, :SAMPLES]


def _arm_evidence(output: Floats, dark_odds: float, polarity: Polarity) -> Evidence:
    return _evidence(
        output.T, SHARES[:SAMPLES], bool((darkness(polarity) or dark_odds) > 0), _ARM_TRUST
    )


def _evidence(curves: Floats, shares: Floats, dark: bool, trust: float) -> Evidence:
    first, band, log_gap, firmness, memory, end, on_band = curves[:7]
    return Evidence(first, band, log_gap, firmness, memory, end, on_band, shares, dark, trust)
