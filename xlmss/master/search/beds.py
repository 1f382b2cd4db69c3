"""What a move does to the wards: a quick estimate from means and variances, and then the exact figure."""

from xlmss.master.search.spectra import SURE_SDS, Spectra
from xlmss.master.search.tables import DAY_MASK, NONE, Beds, Board, Tables
from xlmss.solving.lanes import WIDTH, Lanes, if_above, inner, load, root, store, summed

# Most of the work is a multiplication of characteristic functions: `spectra` explains why.


@inner
def fill_wards(tables: Tables, spectra: Spectra, board: Board, beds: Beds) -> float:
    """Work the wards out afresh, which also clears the rounding that moves leave. Returns their shortage."""
    for index in range(len(beds.moments)):
        beds.moments[index] = spectra.empty_moments[index]
    for index in range(len(beds.spectrum)):
        beds.new_spectrum[index] = spectra.empty_spectrum[index]
    for part in range(len(board.slot)):
        info, turn = tables.parts[part], spectra.period - (board.slot[part] & DAY_MASK)
        for place in range(info.first_flow, info.first_flow + info.flows):
            flow = tables.lists[place]
            _multiply(spectra, beds, flow, turn, NONE)
            at, start = 2 * spectra.width * spectra.flows[flow].ward, 4 * spectra.width * flow + turn
            for day in range(spectra.width):
                beds.moments[at + day] += spectra.moments[start + day]
                beds.moments[at + spectra.width + day] += spectra.moments[start + 2 * spectra.width + day]
    shortage = 0.0
    for ward in range(len(spectra.wards)):
        beds.estimate[ward] = _estimate(spectra, beds, ward)
        beds.shortage[ward] = _exact(spectra, beds, ward)
        shortage += beds.shortage[ward]
    for index in range(len(beds.spectrum)):
        beds.spectrum[index] = beds.new_spectrum[index]
    return shortage


@inner
def estimated_change(tables: Tables, spectra: Spectra, board: Board, beds: Beds) -> float:
    """By the normal approximation. It also lists the wards that the move touches."""
    touched, width = 0, spectra.width
    for number in range(board.tally[0].steps):
        step = board.move[number]
        info, old, new = tables.parts[step.part], step.source & DAY_MASK, step.target & DAY_MASK
        for place in range(info.first_flow, info.first_flow + info.flows * (old != new)):
            flow = tables.lists[place]
            ward = spectra.flows[flow].ward
            beds.touched[touched] = ward
            touched += 1 - beds.is_touched[ward]
            beds.is_touched[ward] = 1
            for day in range(0, width, WIDTH):
                for row in range(2):
                    at, start = (2 * ward + row) * width + day, (2 * flow + row) * 2 * width + day
                    start += spectra.period
                    gain = load(spectra.moments, start - new) - load(spectra.moments, start - old)
                    store(beds.change, at, load(beds.change, at) + gain)
    board.tally[0].touched = touched
    change = 0.0
    for number in range(touched):
        ward = beds.touched[number]
        beds.new_estimate[ward] = _estimate(spectra, beds, ward)
        change += beds.new_estimate[ward] - beds.estimate[ward]
    return change


@inner
def exact_change(tables: Tables, spectra: Spectra, board: Board, beds: Beds) -> float:
    """Of a move that has been estimated."""
    for number in range(board.tally[0].touched):
        record = spectra.wards[beds.touched[number]]
        for at in range(record.start, record.start + 2 * spectra.width * record.harmonics, WIDTH):
            store(beds.new_spectrum, at, load(beds.spectrum, at))
    for number in range(board.tally[0].steps):
        step = board.move[number]
        info, old, new = tables.parts[step.part], step.source & DAY_MASK, step.target & DAY_MASK
        for place in range(info.first_flow, info.first_flow + info.flows * (old != new)):
            _multiply(spectra, beds, tables.lists[place], spectra.period - new, spectra.period - old)
    change = 0.0
    for number in range(board.tally[0].touched):
        ward = beds.touched[number]
        beds.new_shortage[ward] = _exact(spectra, beds, ward)
        change += beds.new_shortage[ward] - beds.shortage[ward]
    return change


@inner
def settle_wards(spectra: Spectra, board: Board, beds: Beds, taken: bool) -> None:
    """Keep the effect of the move, or forget it."""
    for number in range(board.tally[0].touched):
        ward, size = beds.touched[number], 2 * spectra.width
        if taken:
            record = spectra.wards[ward]
            for at in range(record.start, record.start + size * record.harmonics, WIDTH):
                store(beds.spectrum, at, load(beds.new_spectrum, at))
            for at in range(ward * size, ward * size + size, WIDTH):
                store(beds.moments, at, load(beds.moments, at) + load(beds.change, at))
            beds.estimate[ward], beds.shortage[ward] = beds.new_estimate[ward], beds.new_shortage[ward]
        for at in range(ward * size, ward * size + size, 2 * WIDTH):
            store(beds.change, at, 0.0)
            store(beds.change, at + WIDTH, 0.0)
        beds.is_touched[ward] = 0
    board.tally[0].touched = 0


@inner
def _multiply(spectra: Spectra, beds: Beds, flow: int, new_turn: int, old_turn: int) -> None:
    """Put a flow's factor into the new spectrum, and divide its old one out unless that is NONE."""
    width, record = spectra.width, spectra.wards[spectra.flows[flow].ward]
    for day in range(0, width, WIDTH):
        at, start = record.start + day, spectra.flows[flow].start + day
        for _ in range(record.harmonics):
            real = load(spectra.factors, start + new_turn)
            imag = load(spectra.factors, start + 2 * width + new_turn)
            if old_turn != NONE:
                old_real = load(spectra.factors, start + old_turn)
                old_imag = load(spectra.factors, start + 2 * width + old_turn)
                scale = 1.0 / (old_real * old_real + old_imag * old_imag)
                real, imag = (
                    (real * old_real + imag * old_imag) * scale,
                    (imag * old_real - real * old_imag) * scale,
                )
            ward_real, ward_imag = load(beds.new_spectrum, at), load(beds.new_spectrum, at + width)
            store(beds.new_spectrum, at, ward_real * real - ward_imag * imag)
            store(beds.new_spectrum, at + width, ward_real * imag + ward_imag * real)
            at += 2 * width
            start += 4 * width


@inner
def _moments(spectra: Spectra, beds: Beds, ward: int, day: int) -> tuple[Lanes, Lanes]:
    """The mean of patients minus beds, and its variance, after the move."""
    mean, variance = 2 * spectra.width * ward + day, (2 * ward + 1) * spectra.width + day
    return (
        load(beds.moments, mean) + load(beds.change, mean),
        load(beds.moments, variance) + load(beds.change, variance),
    )


@inner
def _estimate(spectra: Spectra, beds: Beds, ward: int) -> float:
    """The normal loss function at z is within 0.006 of 0.3989·(1 - z/3.19)⁴, which needs no table."""
    shortage = 0.0
    for day in range(0, spectra.width, WIDTH):
        excess, variance = _moments(spectra, beds, ward, day)
        sd = root(if_above(variance, 0.2, variance - 1 / 6, 1 / 30))  # less, because beds are whole
        over = if_above(excess, 0.0, excess, 0.0)
        near = 1.0 - (over + over - excess) / (3.19 * sd)
        near = if_above(near, 0.0, near * near, 0.0)
        weights = load(spectra.weights, spectra.width * ward + day)
        shortage += summed(weights * (over + 0.3989 * sd * (near * near)))
    return shortage


@inner
def _exact(spectra: Spectra, beds: Beds, ward: int) -> float:
    record, shortage = spectra.wards[ward], 0.0
    for day in range(0, spectra.width, WIDTH):
        excess, variance = _moments(spectra, beds, ward, day)
        short = 0.5 * excess + 0.25 * record.reach
        for harmonic in range(record.harmonics):
            real = load(beds.new_spectrum, record.start + 2 * spectra.width * harmonic + day)
            short = short - spectra.amplitudes[record.first + harmonic] * real
        over = if_above(excess, 0.0, excess, 0.0)
        sure = SURE_SDS * root(if_above(variance, 0.0, variance, 0.0)) + record.jump
        sure = if_above(sure, 0.5 * record.reach, 0.5 * record.reach, sure)
        short = if_above(over + over - excess, sure, over, short)
        shortage += summed(load(spectra.weights, spectra.width * ward + day) * short)
    return shortage
