"""What was released keeps working. Names are added to frozen/api.json, and never taken out."""

import json

import surface


def test_every_released_function_argument_option_and_key_is_still_there(
    demo, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    now = surface.python_names() | surface.option_names() | surface.json_keys(demo)
    released = json.loads(surface.RECORD.read_text("utf-8"))
    assert now.keys() == released.keys()
    lost = {key: set(names.split()) - set(now[key]) for key, names in released.items()}
    assert {key: names for key, names in lost.items() if names} == {}
