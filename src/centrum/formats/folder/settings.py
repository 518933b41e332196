"""study.toml: the format version, the study's name, its protocol, its trials and its calibrations."""

import tomllib
from pathlib import Path

from pydantic import Field, PositiveFloat, ValidationError

from centrum.formats.files import write_atomically
from centrum.formats.tables.dates import DateOrder
from centrum.formats.tables.encodings import read_text
from centrum.outcomes import CentrumError
from centrum.study import Protocol, Trial
from centrum.study.frozen import Frozen

FORMAT_VERSION = 2
# The parts of the protocol that format 1 does not have.
NEW_IN_PROTOCOL = ("first_band_age", "female_pups", "gestation", "mature_stages")

_HINTS = {
    "radius": '"straight" from the focus, or "along_axis"',
    "birth_mark": "false if these structures have none",
    "bands_per_year": "an assumption until it is tested",
    "birth_date": 'birth_date = "07-01"  # month and day of birth, for fractional ages',
    "band_date": 'band_date = "01-01"  # month and day on which a band forms',
    "first_band_age": "first_band_age = 1  # about how old an animal is when band 1 forms",
    "band_edge": 'band_edge = "translucent"  # the edge type while a marked band forms',
    "change_age": "change_age = 5  # the age at which the number of bands a year changes",
    "later_bands_per_year": "later_bands_per_year = 1  # the number after that age",
    "agreement": '"mode", "all", "k-of-n", "reread" or "consensus"',
    "agreement_k": "how many reads must agree under k-of-n",
    "birth_length": "birth_length = 50  # the known length at birth, to check growth curves against",
    "female_pups": "female_pups = 3  # a female's daughters a year, for productivity",
    "gestation": "gestation = 0.9  # in years",
    "mature_stages": 'mature_stages = "III, IV"  # the stages that count as mature',
    "length_type": 'such as "TL" or "FL"; one kind for the whole study',
    "length_unit": 'such as "cm"',
    "weight_unit": 'such as "kg"',
}


class Settings(Frozen):
    """The content of study.toml. Format 1 has one `trial`, and format 2 a list of `trials`."""

    format_version: int = FORMAT_VERSION
    name: str
    simulated: bool = False
    date_order: DateOrder | None = None
    protocol: Protocol = Protocol()
    trial: Trial | None = None
    trials: tuple[Trial, ...] = ()
    calibrations: dict[str, PositiveFloat] = Field(default_factory=dict)

    @property
    def all_trials(self) -> tuple[Trial, ...]:
        """The trials, in whichever format they are."""
        return (*filter(None, [self.trial]), *self.trials)


class NewerFormatError(CentrumError):
    """A file from a later release, which this one must leave as it is."""


def check_version(path: str | Path, version: object) -> None:
    """Refuse a file that is of no format version that this release reads."""
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise NewerFormatError(
            f"{path}: saved by a newer centrum (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Upgrade centrum to open it. Nothing was changed."
        )
    if version not in range(1, FORMAT_VERSION + 1):
        raise CentrumError(f"{path}: format_version is missing or wrong. Restore it from a backup.")


def describe(error: ValidationError) -> str:
    """Return the first fault that pydantic found, in one line."""
    first = error.errors()[0]
    where = ".".join(str(part) for part in first["loc"])
    fault = "not a known name" if first["type"] == "extra_forbidden" else first["msg"]
    return (f"{where}: " if where else "") + fault.removeprefix("Value error, ")


def read_settings(path: Path) -> Settings:
    """Read study.toml."""
    try:
        content = tomllib.loads(read_text(path))
        check_version(path, content.get("format_version"))
        return Settings.model_validate(content)
    except (tomllib.TOMLDecodeError, ValidationError) as error:
        fault = describe(error) if isinstance(error, ValidationError) else error
        raise CentrumError(
            f"{path}: {fault}. Correct it in a text editor, or restore it from a backup. "
            "The readings are untouched."
        ) from None


def write_settings(path: Path, settings: Settings) -> None:
    """Write study.toml, with a hint beside each choice for those who edit it."""
    import tomlkit

    document = tomlkit.document()
    document.update(
        settings.model_dump(
            exclude={"protocol", "trial", "trials", "calibrations"}, exclude_none=True
        )
    )
    protocol = tomlkit.table()
    for name, value in settings.protocol:
        if value is None:
            protocol.add(tomlkit.comment(_HINTS[name]))
        else:
            protocol.add(name, tomlkit.item(value).comment(_HINTS[name].split("# ")[-1]))
    document.add("protocol", protocol)
    document.update({name: own for name, own in _lists(settings).items() if own})
    write_atomically(path, tomlkit.dumps(document).encode())


def update_settings(path: Path, settings: Settings) -> None:
    """Change only what differs in study.toml, so that the lab's own comments stay."""
    import tomlkit

    document = tomlkit.parse(read_text(path))
    old = read_settings(path)
    if old.format_version != settings.format_version:
        document["format_version"] = settings.format_version
    if old.trial != settings.trial:
        del document["trial"]
    for name, own in _lists(settings).items():
        if own != _lists(old)[name]:
            document.pop(name, None)
            document.update({name: own} if own else {})
    for name, value in settings.protocol:
        if value is None:
            document.get("protocol", {}).pop(name, None)
        elif getattr(old.protocol, name) != value:
            document.setdefault("protocol", {})[name] = value
    write_atomically(path, tomlkit.dumps(document).encode())


def _lists(settings: Settings) -> dict[str, object]:
    trials = [
        {"name": trial.name} | trial.model_dump(mode="json", exclude_defaults=True)
        for trial in settings.trials
    ]
    return {"calibrations": settings.calibrations, "trials": trials}
