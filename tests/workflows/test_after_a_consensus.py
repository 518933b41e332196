"""A reader changes a section that has been settled."""

from datetime import UTC, datetime

import pytest

import builders
from builders import reading
from centrum import CentrumError
from centrum.study import edits
from centrum.workflows.analyses.agreed_counts import agreement_rule
from centrum.workflows.analyses.sources.opening import open_source
from centrum.workflows.intake.details import set_animal, set_protocol
from centrum.workflows.reading.bench import Bench
from centrum.workflows.reading.status import study_status
from centrum.workflows.trials.design import design_trial


def saved(own, day):
    return own.replace(saved_at=datetime(2024, 1, day, tzinfo=UTC))


@pytest.fixture
def study(tmp_path):
    later = edits.add_mark(reading("s1", "Ana", (40, 60, 80)), (10, 50), "tag").replace(
        finished=True
    )
    readings = [
        saved(reading("s1", "Bo", (40,)), 1),
        saved(reading("s1", "consensus", (40,)), 2),
        saved(later, 3),
    ]
    builders.study(tmp_path, readings, lengths=(100,))
    return tmp_path


def test_the_section_is_to_be_settled_again_and_confirming_it_is_enough(study):
    assert "Settle it again" in " ".join(open_source(study).warnings)
    assert Bench(study, "Ana").overruled_by().count == 1
    assert study_status(study).to_settle == 1
    bench = Bench(study, "consensus")
    assert bench.needs_work("s1")
    bench.save()
    assert not bench.needs_work("s1")
    assert "Settle it again" not in " ".join(open_source(study).warnings)


def test_the_tag_of_an_overruled_reading_is_not_used(study):
    (animal,) = open_source(study).gathered
    assert (animal.agreed.count, animal.reads["Ana"].bands_after_tag, animal.tagged) == (1, 2, None)


def test_a_tag_cannot_be_later_than_the_capture(study):
    set_animal(study, "S1", {"capture_date": "2023-09-11"})
    with pytest.raises(CentrumError, match="after the capture"):
        set_animal(study, "S1", {"tag_date": "2024-01-01"})


def test_the_methods_say_that_checks_change_no_count(study):
    design_trial(study, ["Chi"], main_reader="Ana")
    found = open_source(study).study
    assert "main reader, Ana, change no count" in agreement_rule(found.protocol, found.trials)


def test_a_tie_starts_from_the_middle_count_and_not_the_lowest(tmp_path):
    bands = {"Ana": (40, 55, 70, 85), "Bo": (40, 55, 70), "Chi": (40, 55)}
    builders.study(tmp_path, [reading("s1", name, own) for name, own in bands.items()])
    assert Bench(tmp_path, "consensus").reading.count == 3


def test_saving_an_earlier_reading_again_does_not_make_it_blind(tmp_path):
    builders.study(tmp_path, [reading("s1", "Ana")])
    design_trial(tmp_path, ["Ana", "Bo"])
    bench = Bench(tmp_path, "Ana")
    bench.go_to("s1")
    for note in ("looked again", "and again"):
        bench.apply(bench.reading.edited(note=note))
        bench.save()
        assert (bench.assignment.blind, bench.reading.blind) == (True, False)


def test_a_gestation_in_months_is_refused_and_a_length_may_have_its_unit(tmp_path):
    builders.study(tmp_path, length_unit="cm")
    with pytest.raises(CentrumError, match=r"11 months are 0\.92"):
        set_protocol(tmp_path, {"gestation": "11"})
    assert set_protocol(tmp_path, {"birth_length": "450 mm"}).birth_length == 45
