"""The proposer against real labels and simulated truth."""

import json

import cv2
import numpy as np

from benchmarks.measure import figure, shared, workers
from centrum.formats import read_image
from centrum.geometry import Axis
from centrum.imaging import Hints, propose, simulate_section
from centrum.imaging.bands.learning import Example, learn
from centrum.imaging.bands.scoring import matched, score

PLAIN = Hints("dark", birth_mark=False)
# No choice in the proposer was made on these seeds.
FRESH_SEEDS = range(50_000, 50_300)


def labelled(folder, name):
    labels = json.loads((folder / "images" / name / "labels.json").read_text())
    return [(label, read_image(folder / "images" / name / label["image"])) for label in labels]


def summary(found):
    return f"F1 {found.mark_f1:.2f}, ±1 {found.percent_within_1:.0f}%"


def halves(name, confidence, right):
    order = np.array(right)[np.argsort(confidence)]
    low, high = (half.mean() for half in np.array_split(order, 2))
    figure(f"{name}: marks right, surer half and other half", f"{high:.0%}, {low:.0%}")


def cod(folder):
    items = labelled(folder, "cod-otoliths")
    proposals = [propose(image, label["path"], hints=PLAIN) for label, image in items]
    read = [np.sort(Axis(label["path"]).along(label["marks"])) for label, _ in items]
    ours = [Axis(p.axis).along(p.bands) for p in proposals]
    figure("cod otoliths", summary(score(read, ours)), "0.78, 70%")
    halves(
        "cod",
        np.concatenate([p.confidence for p in proposals]),
        np.concatenate(list(map(matched, read, ours))),
    )
    examples = [
        Example.of(label["id"], image, label["path"], marks, birth_mark=False)
        for (label, image), marks in zip(items, read, strict=True)
    ]
    figure(
        "cod after learn, cross-validated",
        summary(learn(examples, birth_mark=False).cross_validated),
        "0.83, 90%",
    )
    found = learn(examples[:10], birth_mark=False).learned
    hints = Hints("dark", False, found)
    rest = [
        Axis(label["path"]).along(propose(image, label["path"], hints=hints).bands)
        for label, image in items[10:]
    ]
    figure("cod, learned from 10 and scored on the other 30", summary(score(read[10:], rest)))


def counts(folder):
    for name, target in (("seal-teeth", "75%, 1.0"), ("fish-otolith", "")):
        errors = np.abs(
            [
                len(propose(image, label["path"], hints=PLAIN).bands) - label["count"]
                for label, image in labelled(folder, name)
            ]
        )
        figure(
            f"{name}: within 1, mean error",
            f"{np.mean(errors <= 1):.0%}, {errors.mean():.2f}",
            target,
        )


def rotated(image, degrees, fill):
    height, width = image.shape[:2]
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    size = np.abs(turn[:, :2]) @ (width, height)
    turn[:, 2] += size / 2 - (width / 2, height / 2)
    return cv2.warpAffine(image, turn, size.astype(int).tolist(), borderValue=(fill,) * 3)


def altered(image):
    grey = image.mean(axis=2, keepdims=True) / 255
    yield from {
        "turned 90": np.rot90(image),
        "turned 180": image[::-1, ::-1],
        "turned 33 on black": rotated(image, 33, 0),
        "turned 205 on white": rotated(image, 205, 255),
        "mirrored": image[:, ::-1],
        "halved": cv2.resize(image, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA),
        "doubled": cv2.resize(image, None, fx=2, fy=2, interpolation=cv2.INTER_CUBIC),
        "inverted": 255 - image,
        "violet": (245 * np.exp(-grey * (0.9, 1.9, 0.5))).astype(np.uint8),
        "red": (image * (1, 0.45, 0.5)).astype(np.uint8),
        "16-bit grey": (grey[..., 0] * 4095).astype(np.uint16),
        "JPEG 70": cv2.imdecode(cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, 70])[1], 1),
    }.items()


def blacktip(folder):
    items = labelled(folder, "blacktip-vertebra")
    image = items[0][1]
    found = propose(image)
    miss = np.hypot(*np.subtract(found.axis[0], (532, 945)))
    figure(
        "blacktip, no flags: count, focus error",
        f"{len(found.bands)}, {miss:.0f} px",
        "15 ± 2, 45 px",
    )
    figure(
        "blacktip, the two given arms",
        str([len(propose(image, label["path"]).bands) for label, _ in items]),
        "within 1",
    )
    changed = {name: propose(np.ascontiguousarray(picture)) for name, picture in altered(image)}
    shifts = {name: len(p.bands) - len(found.bands) for name, p in changed.items() if p.axis}
    near = sum(abs(shift) <= 1 for shift in shifts.values())
    figure(
        f"blacktip altered {len(changed)} ways: located, count within 1",
        f"{len(shifts)}, {near}",
        "all",
    )
    print(f"    {shifts}")


def blank(seed):
    rng = np.random.default_rng(seed)
    y, x = np.mgrid[:500, :700]
    blotches = cv2.GaussianBlur(rng.normal(size=x.shape), (0, 0), rng.uniform(3, 40))
    pattern = (
        0,
        (x * rng.normal() + y * rng.normal()) / 25,
        rng.uniform(5, 30) * blotches / blotches.std(),
    )[seed % 3]
    return np.clip(
        128 + pattern + rng.normal(0, rng.uniform(0, 20 if seed % 3 == 0 else 3), x.shape), 0, 255
    ).astype(np.uint8)


def blanks():
    axis = [(60, 300), (640, 200)]
    for name, arguments in (
        ("no axis", {}),
        ("an axis", {"axis": axis}),
        ("an axis, dark, no birth mark", {"axis": axis, "hints": PLAIN}),
    ):
        refused = np.mean([not propose(blank(seed), **arguments).readable for seed in range(150)])
        figure(f"150 images with no bands, {name}: unreadable", f"{refused:.0%}", "95%")


def simulated_case(seed):
    cv2.setNumThreads(1)
    section = simulate_section(seed % 31, seed=seed)
    found = propose(section.image)
    if not found.axis:
        return None
    arm = min(section.arms, key=lambda arm: np.hypot(*np.subtract(arm.axis[-1], found.axis[-1])))
    axis = Axis(arm.axis)
    misses = np.hypot(*(np.array(found.axis)[[0, -1]] - axis.vertices[[0, -1]]).T) / axis.length
    if misses.max() > 0.05:
        return None
    return (
        axis.along(arm.bands),
        axis.along(found.bands),
        found.confidence,
        found.count_range or (0, 0),
    )


def simulated(seeds=FRESH_SEEDS):
    with workers() as pool:
        cases = [case for case in pool.map(simulated_case, seeds) if case]
    true, ours, confidence, ranges = zip(*cases, strict=True)
    figure(
        f"{len(seeds)} simulated sections: focus and edge within 5%",
        f"{len(cases) / len(seeds):.1%}",
        "98%",
    )
    found = score(true, ours)
    figure(
        "simulated: count CV, exact, mark F1",
        f"{found.acv:.1f}%, {found.percent_agreement:.0f}%, {found.mark_f1:.2f}",
        "CV 5%",
    )
    ages, errors = np.array([(len(a), len(b) - len(a)) for a, b in zip(true, ours, strict=True)]).T
    biases = (
        errors[(ages >= low) & (ages <= high)].mean()
        for low, high in ((0, 5), (6, 10), (11, 15), (16, 20), (21, 30))
    )
    figure(
        "simulated: bias at 0-5, 6-10, 11-15, 16-20, 21-30",
        " ".join(f"{b:+.1f}" for b in biases),
        "0.5 to age 20",
    )
    held = np.mean([low <= age <= high for age, (low, high) in zip(ages, ranges, strict=True)])
    figure("simulated: the count's range holds the truth", f"{held:.0%}", "80%")
    halves("simulated", np.concatenate(confidence), np.concatenate(list(map(matched, true, ours))))


def newborn_case(seed):
    cv2.setNumThreads(1)
    found = propose(simulate_section(0, seed=seed).image)
    return bool(found.birth_mark) and not found.bands


def newborns(seeds=FRESH_SEEDS[:100]):
    with workers() as pool:
        right = np.mean(list(pool.map(newborn_case, seeds)))
    figure(f"{len(seeds)} simulated newborns: a birth mark and no bands", f"{right:.0%}", "90%")


def run():
    simulated()
    newborns()
    blanks()
    if folder := shared():
        blacktip(folder)
        cod(folder)
        counts(folder)
