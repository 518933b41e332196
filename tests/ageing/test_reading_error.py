import numpy as np
import pandas as pd
import pytest

from centrum.ageing import ageing_error

MODELS = {
    "shared_cv": {},
    "shared_cv_reader_2_biased": {"biased": True},
    "sd_linear_in_age": {"shape": "linear"},
}


@pytest.mark.parametrize("name", ["a-package-test", "b-blacktip", "c-skate"])
def test_the_fits_match_ageingerror(life_history_case, cli, name):
    folder, cases = life_history_case(f"ageing-error/{name}")
    reads = pd.read_csv(folder / "reads.csv")
    for model in MODELS.keys() & cases.keys():
        case = cases[model]
        top, low, high, common = case["settings"].values()
        found = ageing_error(reads, max_age=top, free_ages=(low, common, high), **MODELS[model])
        if 2 in case["sd_parameters"]:
            # The peer stops at its bound of 2, and centrum goes on to a better fit.
            assert found.objective < case["objective"] + 0.01
            continue
        assert found.objective == pytest.approx(case["objective"], abs=0.01)
        assert found.sd == pytest.approx(case["sd_by_reader_and_true_age"][0], rel=0.01)
        assert found.matrix[7] == pytest.approx(case["reader_1_matrix_row_true_age_7"], abs=0.005)
        assert found.readers["reader2"].bias.estimate == pytest.approx(
            [*case["bias_parameters"], 1][0], rel=0.01
        )
    default = cli("age", "error", folder / "reads.csv", "--reads", ",".join(reads), "--json").json
    assert default["cv"] == pytest.approx(cases["shared_cv"]["sd_parameters"][0], rel=0.01)


def test_each_readers_simulated_error_is_recovered_and_exported(cli, tmp_path):
    rng = np.random.default_rng(0)
    age = rng.integers(0, 16, 900)
    truth = {"Ana": (0.05, 1), "Bo": (0.12, 1), "Chi": (0.08, 0.9)}
    reads = pd.DataFrame(
        {
            name: np.floor(rng.normal(bias * (age + 0.5), cv * np.maximum(age, 1))).clip(0)
            for name, (cv, bias) in truth.items()
        }
    )
    reads.loc[600:, "Chi"] = np.nan
    reads.to_csv(tmp_path / "t.csv", index=False)
    ran = cli(
        "age",
        "error",
        tmp_path / "t.csv",
        "--reads",
        "Ana,Bo,Chi",
        "--out",
        tmp_path / "m.csv",
        "--json",
    )
    for name, (cv, bias) in truth.items():
        own = ran.json["readers"][name]
        assert own["cv"]["estimate"] == pytest.approx(cv, abs=0.015)
        assert own["bias"]["estimate"] == pytest.approx(bias, abs=0.015)
    assert "Chi counts 10% fewer than Ana" in ran.err
    chances = pd.read_csv(tmp_path / "m.csv").filter(like="count_")
    assert chances.sum(axis=1).to_numpy() == pytest.approx(1)


def test_reads_that_never_differ_are_refused(cli, csv):
    cli("age", "error", csv("r1,r2" + "|3,3|5,5" * 4)).refused("never differ")
