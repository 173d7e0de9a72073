"""Layers and windows against an order and a count that are known beforehand."""

import datetime
import warnings
from collections import Counter

import pandas as pd
import polars as pl
import pyarrow as pa
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from nx_multiplex_gf import MultiplexError, MultiplexGraph

DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m.%d.%Y", "%d/%m/%y", "%y/%m/%d"]
DATES += ["%m/%d/%y", "%y-%m-%d", "%d.%m.%y", "%y.%m.%d", "%d-%b-%y", "%y-%b-%d", "%b %d, %Y"]
DATES += ["%G-W%V-%u", "%Y-%j", "%A %d %B %Y", "%d %b %y", "%c", "%Y/%m/%d %I:%M %p"]
LABELS = ["%Y%m%d", "%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%m%d%y", "%j/%Y", "%y-%j", "%m/%Y"]
LABELS += ["%m/%y", "%y/%m", "%m-%y", "%m.%y", "%y.%m", "%b-%y", "%b %y", "%y %b", "%B %Y", "%m%Y"]
LABELS += ["%m%y", "%y%m", "%Y%m", "W%V-%g", "%gW%V", "week %V of %G", "FY%y", "'%y", "M%m %Y"]
LABELS += ["net_%d_%m_%Y.csv", "day %d month %m year %y", "{q}Q%y", "Q{q}-%y", "Q{q} %Y", "%YQ{q}"]
LABELS += ["FY%y Q{q}", "Q{q}'%y", "H{h} %y", "%Y-H{h}", "%y/{next}", "%Y/{next}", "FY%y-{next}"]
LABELS += ["%y.{q}", "%V%G", "%Y.%m"]


@st.composite
def days(draw):
    """Rising, and near enough to each other for a short year to tell its century."""
    first = draw(st.dates(datetime.date(1960, 1, 1), datetime.date(2035, 1, 1)))
    stride = draw(st.sampled_from([1, 7, 31, 92, 365]))
    steps = draw(st.lists(st.integers(0, 14), min_size=2, max_size=6, unique=True))
    return [first + datetime.timedelta(stride * step) for step in sorted(steps)]


def spelled(day, pattern):
    parts = {"q": (day.month + 2) // 3, "h": (day.month + 5) // 6, "next": f"{day.year + 1}"[2:]}
    return day.strftime(pattern.format(**parts))


def rising(values):
    return st.lists(values, min_size=2, max_size=6, unique=True).map(sorted)


@st.composite
def rising_labels(draw):
    kind = draw(st.sampled_from(["date", "date", "date", "version", "number"]))
    if kind == "date":
        pattern = draw(st.sampled_from(DATES + LABELS))
        return list(dict.fromkeys(spelled(day, pattern) for day in draw(days())))
    if kind == "version":
        prefix, length = draw(st.sampled_from(["v", "", "build "])), draw(st.integers(1, 2))
        versions = draw(rising(st.tuples(st.integers(1, 12), *[st.integers(0, 24)] * length)))
        return [prefix + ".".join(map(str, version)) for version in versions]
    marks = str.maketrans(",.", draw(st.sampled_from([",.", ".,", " ,", "'."])))
    form = draw(st.sampled_from(["{:,.0f}", "{:,.2f}", "n={:,.0f}", "{:,.0f} steps"]))
    return [form.format(x).translate(marks) for x in draw(rising(st.integers(-2000, 3_000_000)))]


def unless_said(build):
    """The graph, or None if there is a warning or a refusal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            graph = build()
        except MultiplexError:
            return None
    return None if caught else graph


@settings(max_examples=max(settings().max_examples, 400))
@given(rising_labels(), st.data())
def test_layers_come_in_their_true_order_or_it_is_said(labels, data):
    rows = [(1, 2, label) for label in data.draw(st.just(labels) | st.permutations(labels))]
    graph = unless_said(lambda: MultiplexGraph.from_edgelist(rows, coupling="ordinal"))
    assert graph is None or list(graph.layers) == labels


@settings(max_examples=max(settings().max_examples, 200))
@given(days(), st.sampled_from(DATES))
def test_events_fall_on_their_true_days_or_it_is_said(true, pattern):
    assume("%y" not in pattern or true[0].year >= 1969)
    rows = [(1, 2, day.strftime(pattern)) for day in true[::-1]]
    graph = unless_said(lambda: MultiplexGraph.from_events(rows, "1D"))
    assert graph is None or [start.date() for start in graph.layers] == true


ZONES = [None, "UTC", "Europe/Berlin", "America/New_York", "Asia/Kathmandu", "Australia/Lord_Howe"]
CHANGES = ["2021-03-13", "2021-03-27", "2021-04-03", "2021-10-02", "2021-10-30", "2021-12-30"]
RULES = {"20min": "20min", "1h": "1h", "6h": "6h", "1D": "1D", "1W": "W-MON", "1M": "MS"}
RULES |= {"1Q": "QS", "1Y": "YS"}
FRAMES = [
    lambda frame: frame,
    lambda frame: pa.Table.from_pandas(frame),
    lambda frame: pl.from_arrow(pa.Table.from_pandas(frame)),
]


@st.composite
def timestamps(draw, window):
    """Around a change of the clocks."""
    reach = 400 * 24 * 60 if window[-1] in "WMQY" else 3 * 24 * 60
    minutes = draw(st.lists(st.integers(0, reach), min_size=1, max_size=30))
    times = pd.Timestamp(draw(st.sampled_from(CHANGES)), tz="UTC") + pd.to_timedelta(minutes, "min")
    unit = draw(st.sampled_from(["ms", "us", "ns"]))
    return times.as_unit(unit).tz_convert(draw(st.sampled_from(ZONES)))


def weights(graph):
    return list(zip(graph.layers, graph.to_edgelist()["weight"], strict=True))


@settings(max_examples=max(settings().max_examples, 120))
@given(st.sampled_from(list(RULES)), st.sampled_from(FRAMES), st.data())
def test_windows_are_those_of_resample(window, frame, data):
    times = data.draw(timestamps(window))
    right = pd.Series(1, times).resample(RULES[window], closed="left", label="left").sum()
    events = frame(pd.DataFrame({"source": 1, "target": 2, "time": times}))
    assert weights(MultiplexGraph.from_events(events, window)) == list(right[right > 0].items())


@given(
    st.lists(st.tuples(st.integers(-30, 30), st.integers(0, 25)), min_size=1, max_size=5),
    st.integers(1, 9),
    st.integers(1, 9),
    st.integers(-9, 9),
    st.sampled_from([int, lambda x: x / 10, lambda x: pd.Timedelta(hours=x)]),
)
def test_ties_are_in_the_windows_that_they_overlap(ties, extra, step, origin, unit):
    window = step + extra - 1
    right = Counter(
        unit(start)
        for start in range(origin - 60 * step, 60, step)
        for time, length in ties
        if time < start + window and start < time + max(length, 1)
    )
    rows = [(1, 2, unit(time), unit(time + length)) for time, length in ties]
    spans = {"step": unit(step), "origin": unit(origin), "end": "end"}
    assert weights(MultiplexGraph.from_events(rows, unit(window), **spans)) == list(right.items())
