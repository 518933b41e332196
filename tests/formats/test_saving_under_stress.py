import subprocess
import sys
from pathlib import Path

import builders
from centrum.formats.folder.study_folder import StudyFolder

READER = """
import itertools, sys
sys.path.insert(0, sys.argv[4])
from builders import reading
from centrum.formats.folder.study_folder import StudyFolder
folder, reader = StudyFolder(sys.argv[1]), sys.argv[2]
names = list(folder.load().sections)
print("ready", flush=True)
sys.stdin.readline()
for turn in range(int(sys.argv[3])):
    for i, name in enumerate(names):
        folder.save_reading(reading(name, reader, finished=False))
        folder.save_reading(reading(name, reader))
        if i % 2 == (reader == "bo"):
            folder.set_scales({name: 0.5})
    print("saved", flush=True)
"""


def start(study, readers, turns):
    processes = [
        subprocess.Popen(
            [sys.executable, "-c", READER, study, reader, str(turns), Path(__file__).parents[1]],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        for reader in readers
    ]
    assert [process.stdout.readline().strip() for process in processes] == [b"ready"] * len(readers)
    for process in processes:
        process.stdin.close()
    return processes


def test_two_processes_saving_at_once_lose_nothing(tmp_path):
    builders.study(tmp_path, lengths=[100] * 20)
    for process in start(tmp_path, ["ana", "bo"], 1):
        with process:
            assert process.wait() == 0
    study = StudyFolder(tmp_path).load()
    assert (sum(r.finished for r in study.readings), study.problems) == (40, ())
    assert {section.mm_per_px for section in study.sections.values()} == {0.5}


def test_processes_killed_while_saving_lose_no_finished_reading(tmp_path):
    builders.study(tmp_path, lengths=[100] * 4)
    for process in start(tmp_path, ["ana", "bo", "chi"], 10**6):
        with process:
            process.stdout.readline()
            process.kill()
    study = StudyFolder(tmp_path).load()
    assert [(r.finished, r.count) for r in study.readings] == [(True, 2)] * 12
    assert not any("damaged" in problem for problem in study.problems)
    StudyFolder(tmp_path).save_reading(builders.reading())
