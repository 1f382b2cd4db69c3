"""The benchmarks' instances are what their pages say."""

import numpy as np
import pytest
from scipy.stats import t

from benchmarks.bed_levelling_design import FACTORS, LEVELS, instance, sample
from benchmarks.bed_levelling_factors import p_values
from benchmarks.case_study_hospital import hospital_and_schedule
from xlmss.master.cost import score
from xlmss.master.problem import MasterProblem
from xlmss.master.rules import breaches


@pytest.mark.parametrize("size", [8, 16, 32, 64, 128, 384])
def test_each_sample_has_every_level_equally_often_and_holds_the_smaller_ones(size):
    chosen = sample(size)
    assert set(sample(8)) <= set(chosen)
    assert [sum(LEVELS[n][factor] for n in chosen) for factor in range(len(FACTORS))] == [size // 2] * 7


@pytest.mark.parametrize("number", sample(8))
def test_an_instance_fills_every_block_and_has_the_stated_spare_beds(number):
    problem = instance(number)
    days = score(problem, problem.current).occupancy["Ward"]
    assert breaches(problem, problem.current) == []
    assert len(problem.current) == sum(
        bool(h) for room in problem.hospital.rooms.values() for h in room.hours
    )
    capacity = FACTORS["Capacity"][LEVELS[number][-1]]
    assert days[0].beds == round(capacity * sum(day.mean for day in days) / 7)


def test_the_case_study_hospital_has_the_papers_size_and_a_valid_schedule():
    hospital, blocks = hospital_and_schedule()
    groups = {surgeon.group for surgeon in hospital.surgeons.values()}
    assert list(map(len, (hospital.rooms, {b.surgeon for b in blocks}, groups, hospital.wards))) == [
        9,
        46,
        14,
        10,
    ]
    assert breaches(MasterProblem(hospital, blocks), blocks) == []


@pytest.mark.parametrize("size", [16, 32, 64, 128, 384])
def test_the_factors_p_values_are_those_of_a_regression(size):
    numbers = sample(size)
    levels = np.array([(1, *LEVELS[number]) for number in numbers])
    seconds = 3 * levels[:, 2] + np.random.default_rng(1).normal(size=size)
    effects, (residual,), *_ = np.linalg.lstsq(levels, seconds, rcond=None)
    errors = np.sqrt(residual / (size - 8) * np.diag(np.linalg.inv(levels.T @ levels)))
    found = p_values(dict(zip(numbers, seconds, strict=True)))
    assert found == pytest.approx(2 * t.sf(abs(effects / errors), size - 8)[1:])
    assert np.argmin(found) == 1
