"""What cutting and mounting do to a section: the cut, tears, clinging tissue and the wet outline."""

import cv2
import numpy as np
from numpy.random import Generator

from centrum.geometry import Floats
from centrum.simulation.anatomy import Shape
from centrum.simulation.look import Flaws
from centrum.simulation.noise import (
    bump,
    cover,
    log_uniform,
    rough_noise,
    smooth_noise,
    soft_step,
    sometimes,
)
from centrum.simulation.tissues import Places, Tissues
from centrum.simulation.tones import Tones


def mount(
    slide: Floats,
    at: Places,
    shape: Shape,
    tissues: Tissues,
    stub: float | None,
    tones: Tones,
    flaws: Flaws,
    rng: Generator,
) -> Floats:
    """Lay a section on the slide, in place, and return how much of each pixel is tissue.

    `stub` is how much of the other half is left, as a share of the radius; None leaves all of it.
    """
    size, radius_px = slide.shape, at.radius_px
    coarse, fine = rough_noise(rng, size, radius_px / 7), rough_noise(rng, size, radius_px / 40)
    body = tissues.body
    if stub is not None:
        body = body * soft_step(
            at.v + stub + rng.normal(0, 0.25) * at.u + 0.004 * fine, 1 / radius_px
        )
    away = cv2.distanceTransform((body < 0.5).astype(np.uint8), cv2.DIST_L2, 5)
    away = np.minimum(away / np.float32(radius_px), 2)
    soft = _soft_tissue(at, shape, stub, away, coarse, fine, flaws.tissue, rng)
    texture = 1 + rng.uniform(0.02, 0.3) * fine + rng.uniform(0, 0.15) * coarse
    _wet_outline(slide, away, coarse, fine, radius_px, tones, flaws, rng)
    cover(slide, tones.soft_tissue * texture, soft * rng.uniform(0.6, 1))
    cover(slide, rng.uniform(), soft * (1 - soft) * sometimes(rng, 0.4, 1, 4))
    if flaws.damage:
        body = body * _damage(tissues, at, shape, coarse, fine, tones, flaws.damage, rng)
    cover(slide, tissues.light, body)
    return np.maximum(body, soft)


def _soft_tissue(
    at: Places,
    shape: Shape,
    stub: float | None,
    away: Floats,
    coarse: Floats,
    fine: Floats,
    amount: float,
    rng: Generator,
) -> Floats:
    """A sheath on the faces, a cap of cartilage on the edge, and loose shreds."""
    if not amount:
        return np.zeros_like(away)
    on_edge = soft_step(at.grown - 0.97, 0.03) * soft_step(1.6 - at.offset, 0.8)
    sheath, cap = amount * sometimes(rng, 0.7, 0, 0.05), amount * sometimes(rng, 0.7, 0, 0.12)
    reach = (sheath + (cap - sheath) * on_edge) * (1 + rng.uniform(0.05, 0.6) * coarse)
    reach += amount * sometimes(rng, 0.5, 0, 0.09) * np.maximum(coarse - rng.uniform(0.5, 1.5), 0)
    reach += amount * sometimes(rng, 0.3, 0, 0.1) * bump(at.height, rng.uniform(0.05, 0.2))
    soft = soft_step(reach * (1 + rng.uniform(0, 0.35) * fine) - away - 0.002, 1.2 / at.radius_px)
    if rng.uniform() < 0.35 * amount + 0.6 * max(shape.sag, 0):
        # Cartilage may fill the hollow between the arms' ends.
        top = float(np.cos(shape.flare)) * rng.uniform(0.85, 1.12) + 0.02 * coarse
        filled = soft_step(top - at.height, 1.5 / at.radius_px) * soft_step(-at.offset, 0.2)
        soft = np.maximum(soft, filled * (at.v > (-2 if stub is None else 0)))
    return soft


def _wet_outline(
    slide: Floats,
    away: Floats,
    coarse: Floats,
    fine: Floats,
    radius_px: float,
    tones: Tones,
    flaws: Flaws,
    rng: Generator,
) -> None:
    """Water or mountant around the section makes a halo, dark and bright lines, and glitter."""
    cover(
        slide,
        tones.arm,
        sometimes(rng, 0.4, 0, 0.4 * flaws.glare) * np.exp(-away / log_uniform(rng, 0.01, 0.1)),
    )
    for _ in range(rng.poisson(1.8 * flaws.glare)):
        distance = log_uniform(rng, 0.003, 0.07) * (1 + rng.uniform(0, 0.3) * coarse)
        line = bump(
            away - distance, log_uniform(rng, 0.002, 0.009 + 0.012 * flaws.tissue) + 0.5 / radius_px
        )
        line *= np.clip(
            rng.uniform(0.1, 0.9) + rng.uniform(0, 0.5) * coarse + rng.uniform(0, 0.3) * fine, 0, 1
        )
        cover(slide, rng.choice([0.05, 1.05, 1 - tones.ground]).item(), line * flaws.glare**0.5)
    if tones.ground < 0.5 and rng.uniform() < flaws.glare:
        facets = (
            smooth_noise(rng, away.shape, max(radius_px / rng.uniform(100, 330), 1.3)) + 0.5 * fine
        )
        lit = bump(away - rng.uniform(0.01, 0.12), rng.uniform(0.01, 0.05))
        lit *= np.clip(smooth_noise(rng, away.shape, radius_px / 2.5) + flaws.glare - 0.3, 0, 1.2)
        slide += np.clip(0.6 * (facets + 2.6 * lit - 2.3), 0, 1) * np.minimum(
            8 * lit + 0.3 * flaws.clutter, 1
        )


def _damage(
    tissues: Tissues,
    at: Places,
    shape: Shape,
    coarse: Floats,
    fine: Floats,
    tones: Tones,
    amount: float,
    rng: Generator,
) -> Floats:
    """Stain and crack the tissue in place. Return what is left of it, from 0 to 1."""
    light, left = tissues.light, np.ones_like(coarse)
    if rng.uniform() < 0.3 + 0.5 * shape.fibres:
        # The intermedialia is hollow, torn or gone, from its middle outward.
        start, width = rng.uniform(0.1, 0.9), rng.uniform(0.3, 1.4)
        inside = np.minimum(width - at.inward, 3 * (at.grown - start))
        hole = tissues.wedge * soft_step(
            inside + rng.uniform(0, 0.25) * coarse + rng.uniform(0, 0.12) * fine, 0.04
        )
        if rng.uniform() < 0.5:
            left -= hole
        else:
            cover(light, rng.uniform(0, 1.1) + rng.uniform(0, 0.2) * fine, hole)
    if rng.uniform() < 0.2 * amount:
        # Near the focus little is calcified, and an X-ray or a stain may show nothing there.
        left *= soft_step(at.height - shape.core * rng.uniform(0.05, 0.4) + 0.004 * fine, 0.012)
    if rng.uniform() < 0.6:
        spots = soft_step(
            fine + rng.uniform(0, 1) * coarse - rng.uniform(3.2 - 1.4 * amount, 3.4), 0.35
        )
        cover(light, rng.uniform(0, 1.1), spots * (1 - rng.uniform(0, 0.9) * (1 - tissues.wedge)))
    if rng.uniform() < 0.4 * amount:
        # Trapped air or glue makes a patch with a thin outline.
        patch = (
            smooth_noise(rng, light.shape, at.radius_px / rng.uniform(2, 5))
            + 0.15 * coarse
            - rng.uniform(0.6, 1.6)
        )
        light += rng.normal(0, 0.08) * soft_step(patch, 0.04) + rng.normal(0, 0.2) * bump(
            patch, 0.03
        )
    if rng.uniform() < 0.35 * amount:
        # The intermedialia parts from an arm, and the gap catches the light.
        gap = bump(
            at.inward - rng.uniform(0.7, 0.98) + 0.05 * coarse + 0.02 * fine,
            rng.uniform(0.02, 0.09),
        )
        gap *= tissues.wedge * soft_step(coarse + 6 * rng.normal() * at.u, 0.4)
        cover(light, rng.choice([tones.ground, 1.05]).item(), gap)
    for _ in range(rng.poisson(amount)):
        turn = rng.uniform(0, np.pi)
        line = (
            at.u * float(np.cos(turn))
            + at.v * float(np.sin(turn))
            - rng.uniform(-0.6, 0.9)
            + 0.012 * coarse
        )
        crack = bump(line, log_uniform(rng, 0.001, 0.006) + 0.4 / at.radius_px)
        crack *= soft_step(smooth_noise(rng, light.shape, at.radius_px / 3) - 0.3, 0.4)
        cover(light, rng.choice([tones.ground, rng.uniform()]).item(), rng.uniform(0.3, 1) * crack)
    return left
