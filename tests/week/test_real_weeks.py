"""One small week for each rule, with an answer that can be worked out by hand."""

import datetime as dt
from dataclasses import replace

import pytest

from tests.week.builders import EIGHT, MON, TUE, WED, due, planned, room, theatre, visits, week
from xlmss.model.calendar import Days
from xlmss.model.cases import Case, Order
from xlmss.model.hospital import Surgeon, Ward
from xlmss.model.resources import Resource
from xlmss.model.schedule import Block
from xlmss.model.settings.week import WeekSettings
from xlmss.theatre.changes import Kind, changes
from xlmss.week.problem import week_problem

TWO_ROOMS = [room("A"), room("B")]


def booked(name, surgeon, minutes, where, hour=None, date=MON, **more):
    return due(name, surgeon, minutes, date=date, room=where, start=hour and round(60 * hour), **more)


def test_a_surgeon_runs_as_many_rooms_as_they_have_teams():
    cases = [due("1", "S", 480), due("2", "S", 480)]
    assert len(visits(week(cases, TWO_ROOMS))) == 1
    assert len(visits(week(cases, TWO_ROOMS, [Surgeon("S", teams=2)]))) == 2


def test_a_patient_waits_in_the_room_for_a_bed():
    cases = [due("1", "S", 460, recovery_minutes=30), due("2", "T", 470, recovery_minutes=60)]
    plan = planned(week(cases, [room("A", overtime=60), room("B", overtime=60)], recovery_beds=1))
    second = next(visit for visit in plan.timetable if visit.case.name == "2")
    assert (second.leaves - EIGHT, second.bed, second.recovered - EIGHT) == (490, 1, 530)
    assert plan.score.cost == 20 + 20 + 1.5 * 10


def test_without_beds_recovery_is_in_the_room():
    (visit,) = planned(week([due("1", "S", 60, recovery_minutes=45)], [room("A")], recovery_beds=0)).timetable
    assert (visit.leaves, visit.bed) == (EIGHT + 105, None)


@pytest.mark.parametrize(("turnover", "rest", "gap"), [(20, 0, 20), (0, 15, 15), (20, 30, 30)])
def test_turnover_and_rest_run_at_the_same_time(turnover, rest, gap):
    problem = week(
        [due("1", "S", 60), due("2", "S", 60)], [room("A")], turnover_minutes=turnover, surgeon_rest=rest
    )
    first, second = planned(problem).timetable
    assert second.start - first.end == gap


def test_first_and_last_cases_open_and_close_the_list():
    cases = [
        due("last", "S", 60, order=Order.LAST),
        due("any", "S", 60),
        due("first", "S", 60, order=Order.FIRST),
    ]
    assert list(visits(week(cases, [room("A")]))) == ["first", "any", "last"]


def test_days_off_closed_dates_rooms_and_earliest_dates_leave_one_place():
    shut = Days(spans=((WED, WED),))
    surgeon = Surgeon("S", days_off=Days(frozenset([1])), rooms=frozenset("B"))
    problem = week([due("1", "S", 60, earliest=TUE)], [room("A", 4), room("B", 4, closed=shut)], [surgeon])
    assert (visits(problem)["1"].date.day, visits(problem)["1"].room) == (7, "B")


def test_an_overdue_case_goes_first_even_if_a_room_opens_for_it():
    cases = [due("late", "S", 60, MON - dt.timedelta(days=9)), due("other", "S", 400, earliest=WED)]
    assert visits(week(cases, [room("A", 3)]))["late"].date == MON


def test_a_list_keeps_its_slack():
    cases = [Case("1", "S", 230, sd=30), Case("2", "S", 230, sd=40)]
    assert len(visits(week(cases, [room("A")], slack_factor=0.4, waiting_cost=2))) == 2
    assert len(visits(week(cases, [room("A")], slack_factor=0.5, waiting_cost=2))) == 1


def test_a_case_that_is_not_yet_due_causes_overtime_only_on_request():
    cases, rooms = [due("1", "S", 400), Case("2", "S", 90)], [room("A", overtime=60)]
    assert list(visits(week(cases, rooms))) == ["1"]
    assert len(visits(week(cases, rooms, optional_overtime=True))) == 2


def test_only_a_cost_of_waiting_opens_a_room_for_cases_not_yet_due():
    cases = [Case("1", "S", 400)]
    assert (len(visits(week(cases, [room("A")]))), len(visits(week(cases, [room("A")], waiting_cost=0)))) == (
        1,
        0,
    )


def test_the_longer_wait_goes_first():
    assert set(visits(week([Case(name, "S", 240) for name in "12345"], [room("A")]))) == {"1", "2"}


def test_turnover_does_not_let_long_cases_jump_a_long_list():
    cases = [Case(str(place), "S", 75 if place < 20 else 225) for place in range(24)]
    assert set(visits(week(cases, [room("A", hours=8.75)], turnover_minutes=15))) == set("012345")


def test_ward_beds_are_kept_on_request():
    cases = [due(name, "S", 100, ward="W", los_days=2) for name in "12"]
    given = (cases, [room("A", 3)], (), [Ward("W", (2,) * 7, emergency_beds=0.5)])
    assert len({visit.date for visit in visits(week(*given)).values()}) == 1
    assert {visit.date for visit in visits(week(*given, within_ward_beds=True)).values()} == {MON, WED}


BLOCKS = [Block("am", "S", 3, 0, "A"), Block("pm", "T", 3, 0, "A")]


def test_block_scheduling_keeps_each_case_in_its_surgeons_block():
    cases = [due("s", "S", 60), due("t", "T", 60, order=Order.FIRST), due("u", "U", 60)]
    found = visits(week(cases, TWO_ROOMS, blocks=BLOCKS, scheduling="block"))
    assert {name: visit.start - EIGHT for name, visit in found.items()} == {"s": 0, "t": 180}


def test_modified_block_scheduling_opens_unused_blocks_and_the_other_hours():
    cases = [due("t", "T", 60), due("u", "U", 180), due("v", "V", 120)]
    problem = week(cases, [room("A")], blocks=BLOCKS, scheduling="modified")
    assert [slot.name for slot in problem.theatre.released] == ["am"]
    assert {name: visit.start - EIGHT for name, visit in visits(problem).items()} == {
        "u": 0,
        "t": 180,
        "v": 360,
    }


def test_a_block_is_released_if_its_owners_patient_turns_out_not_to_need_it():
    blocks = [Block("mon", "S", 8, 0, "A"), Block("tue", "S", 8, 1, "A")]
    cases = [due("s", "S", 400, needs=frozenset(["Robot"])), due("t", "T", 400)]
    robot = Resource("Robot", (0, 1, 0, 0, 0, 0, 0))
    problem = week(cases, [room("A", days=2)], blocks=blocks, scheduling="modified", resources=[robot])
    assert [slot.name for slot in problem.theatre.released] == ["tue"]  # as minutes alone suggest
    assert {name: visit.date for name, visit in visits(problem).items()} == {"s": TUE, "t": MON}


def test_a_block_that_was_given_away_stays_with_its_guests_in_a_replan():
    cases = [booked("guest", "U", 200, "A", 9), booked("owner", "T", 60, "A", 13), due("new", "S", 100)]
    plan = planned(week(cases, [room("A")], blocks=BLOCKS, scheduling="modified", keep="all"))
    assert [change.case.name for change in plan.changes] == ["new"]


def test_a_due_case_does_not_push_a_loading_into_a_colleagues_block():
    loaded = [booked("s", "S", 170, "A"), booked("t", "T", 10, "A")]
    held = theatre(loaded, [room("A")], blocks=BLOCKS)
    plan = planned(week_problem(held, [*loaded, due("new", "S", 150)], WeekSettings(keep="days"), True))
    assert {visit.case.name: visit.held.owner for visit in plan.timetable} == {"s": "S", "t": "T"}


def test_a_replan_does_not_use_up_a_full_lists_slack_to_make_room_elsewhere():
    """The robot is free for the new case only if the booked one starts later, which its slack would hide."""
    robot = {"needs": frozenset(["Robot"]), "target_days": 28}
    cases = [booked("b", "S", 400, "A", 8, sd=80, **robot), due("new", "T", 80, sd=0, **robot)]
    rooms, resources = [room("A"), room("B", hours=2)], [Resource("Robot", (1,) * 7)]
    plan = planned(week(cases, rooms, keep="all", slack_factor=1, resources=resources))
    assert [(visit.case.name, visit.start) for visit in plan.timetable] == [("b", EIGHT)]


def test_a_loading_keeps_its_rooms_where_an_order_resolves_the_clash():
    cases = [booked(f"{s}{where}", s, 240, where) for where in "AB" for s in "ST"]
    problem = week(cases, [room("A", 2), room("B", 2)], keep="days")
    assert changes(problem.cases, planned(problem).timetable) == []


def test_a_loading_gives_up_one_case_where_no_order_does():
    cases = [booked("1", "S", 400, "A"), booked("2", "S", 100, "B"), booked("3", "T", 300, "B")]
    problem = week(cases, [room("A", 2), room("B", 2)], keep="days")
    assert [change.kind for change in changes(problem.cases, planned(problem).timetable)] == [Kind.DAY]


def test_a_replan_after_a_cancellation_moves_nobody():
    cases = [booked("1", "S", 120, "A", 8), booked("3", "S", 120, "A", 14), booked("4", "T", 60, "B", 9)]
    problem = week(cases, TWO_ROOMS, keep="all")
    assert changes(problem.cases, planned(problem).timetable) == []


def test_a_replan_for_an_urgent_case_moves_as_few_as_it_can():
    cases = [booked(str(n), "S", 120, "A", 8 + 2 * n) for n in range(4)]
    cases = [replace(cases[0], locked=True), *cases[1:], due("urgent", "T", 120, MON)]
    problem = week(cases, [room("A", 2)], keep="all")
    found = changes(problem.cases, planned(problem).timetable)
    assert [change.kind for change in found] == [Kind.DAY, Kind.ADDED]
    assert found[0].case.name != "0"


def test_other_cases_make_way_for_a_locked_time():
    cases = [booked("locked", "S", 60, "A", 9, locked=True), due("1", "S", 120)]
    assert {name: v.start - EIGHT for name, v in visits(week(cases, TWO_ROOMS)).items()} == {
        "locked": 60,
        "1": 120,
    }


@pytest.mark.parametrize("seed", range(8))
def test_a_room_starts_late_so_that_every_due_case_fits(seed):
    cases = [
        due("1", "S", 70, sd=20),
        due("2", "S", 50, sd=20, order=Order.LAST),
        due("3", "S", 180, order=Order.FIRST),
    ]
    plan = planned(week(cases, [room("A", 1, 4, 60), room("B", 1, 3, 60)]), seed)
    assert {visit.case.name: visit.start - EIGHT for visit in plan.timetable} == {"1": 0, "2": 70, "3": 120}


def test_several_weeks_are_planned_together():
    cases = [due(str(n), "S", 480, MON + dt.timedelta(days=13)) for n in range(2)]
    assert {v.date.day for v in visits(week(cases, [room("A")], weeks_to_plan=2)).values()} == {4, 11}


@pytest.mark.parametrize(
    ("cases", "surgeon", "reason"),
    [
        ([due("1", "S", 600)], Surgeon("S"), "too long for any list"),
        ([due("1", "S", 60)], Surgeon("S", days_off=Days(frozenset([0]))), "S is away"),
        ([due("1", "S", 60)], Surgeon("S", rooms=frozenset("Z")), "a room that S may use"),
        ([due("1", "S", 100), due("2", "S", 100)], Surgeon("S", hours=(3,) * 7), "too few hours"),
        ([due("1", "S", 300), due("2", "T", 300)], Surgeon("S"), "cannot fit"),
        ([booked(n, "S", 60, "A", 9, locked=True) for n in "12"], Surgeon("S"), "clash with a locked time"),
        ([booked("1", "S", 60, "A", 9, TUE, locked=True)], Surgeon("S"), "room is not open"),
    ],
)
def test_a_due_case_that_is_left_out_has_its_reason(cases, surgeon, reason):
    problem = week(cases, [room("A")], [surgeon])
    plan = planned(problem)
    (waiting,) = plan.waiting
    assert waiting.due
    assert reason in waiting.reason
    assert plan.score.missed == 1


def test_as_many_due_cases_as_possible_are_planned():
    cases = [due("long", "S", 480), *(due(name, "S", 150) for name in "123")]
    assert set(visits(week(cases, [room("A")]))) == set("123")
