"""Events and series. The expected values are worked by hand, or come from pandas and NumPy."""

import datetime
import io
from collections import Counter
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexError, MultiplexGraph, MultiplexWarning, TooLargeError
from nx_multiplex_gf.convert.time import events
from tests.readwrite.support import arcs, edge_weights, expected

from_events, from_time_series = MultiplexGraph.from_events, MultiplexGraph.from_time_series


def counts(times, window, **options):
    """The number of events in each window, in the order of the layers."""
    frame = pd.DataFrame({"source": "a", "target": "b", "time": times})
    G = from_events(frame, window, **options)
    assert from_events([("a", "b", time) for time in times], window, **options) == G
    return [(layer, matrix[0, 1]) for layer, matrix in zip(G.layers, G.to_matrices(), strict=True)]


def test_events_add_up_and_empty_windows_are_left_out():
    rows = [("a", "b", 59, 2), ("c", "d", 200), ("b", "a", 0), ("a", "b", -1)]
    G = from_events(rows, 60)
    assert (G.layers, G.coupling) == ((-60, 0, 180), "ordinal")
    assert edge_weights(G) == expected(("a", "b", -60, 1), ("a", "b", 0, 3), ("c", "d", 180, 1))
    assert {("a", "b", 0, 2), ("b", "a", 0, 1)} < arcs(from_events(rows, 60, directed=True))
    assert from_events(rows, 60, symmetrize="max").to_matrices()[1][0, 1] == 2


@pytest.mark.parametrize(("window", "step"), [(10, 10), (10, 3), (3, 10), (7, 1)])
@pytest.mark.parametrize("scale", [1, 10, 1000])
def test_overlaps_and_gaps_with_no_harm_from_rounding(window, step, scale):
    times = np.random.default_rng(0).integers(-50, 200, 300).tolist()
    starts = range(-100 * step, 200, step)
    right = Counter(start for start in starts for t in times if start <= t < start + window)
    scaled = times if scale == 1 else [time / scale for time in times]
    found = counts(scaled, window / scale, step=step / scale)
    assert found == [(start / scale, count) for start, count in right.items()]


def test_nanoseconds_stay_exact():
    start = 1_700_000_000_000_000_000
    assert counts([start - 1, start], 1000) == [(start - 1000, 1), (start, 1)]


@pytest.mark.parametrize("zone", [None, "Europe/Berlin", "Asia/Kolkata", "America/Sao_Paulo"])
@pytest.mark.parametrize("day", ["2021-03-27", "2021-10-30"])
@pytest.mark.parametrize("window", ["1h", "6h", "1D"])
def test_windows_across_a_change_of_the_clocks_are_those_of_pandas(zone, day, window):
    times = pd.date_range(day, periods=150, freq="30min", tz=zone)
    right = pd.Series(1, times).resample(window).sum()
    assert counts(times[::-1], window) == list(right.items())


@pytest.mark.parametrize(
    "times",
    [
        ["2021-03-13 09:30", "2021-03-14"],
        ["13/03/2021 09:30", "14/03/2021 00:00"],
        ["3/13/21 9:30 AM", "3/14/21 12:00 AM"],
        [datetime.datetime(2021, 3, 13, 9), datetime.date(2021, 3, 14)],
        np.array(["2021-03-13", "2021-03-14"], "datetime64[s]"),
    ],
)
@pytest.mark.parametrize(
    "window", ["1d", "24H", "D", datetime.timedelta(1), np.timedelta64(1, "D")]
)
def test_spellings_of_dates_and_spans(times, window):
    assert counts(times, window) == [(pd.Timestamp(2021, 3, day), 1) for day in (13, 14)]


def test_several_zones_and_durations():
    times = ["2021-10-31T02:30+02:00", "2021-10-31T02:30+01:00", "2021-10-31T00:45Z"]
    hours = pd.date_range("2021-10-31", periods=2, freq="1h", tz="UTC")
    assert counts(times, "1h") == list(zip(hours, [2, 1], strict=True))
    assert counts(pd.to_timedelta([70, 80], "s"), "1min") == [(pd.Timedelta("1min"), 2)]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("many", [0, 10**6])
def test_tables_agree_with_a_groupby(monkeypatch, frame, many):
    monkeypatch.setattr(events, "_MANY_EVENTS", many)
    rng = np.random.default_rng(0)
    columns = {name: rng.choice(list("abcde"), 200).tolist() for name in ("u", "v", "kind")}
    columns |= {"t": rng.integers(100, size=200), "weight": rng.integers(1, 5, 200)}
    table = pd.DataFrame(columns)
    right = table.groupby(["u", "v", table["t"] // 30 * 30, "kind"])["weight"].sum()
    G = from_events(
        frame(columns), 30, source="u", target="v", time="t", layer="kind", directed=True
    )
    assert arcs(G) == {(u, v, (t, kind), w) for (u, v, t, kind), w in right.items()}
    assert G.nodes == tuple(pd.unique(table[["u", "v"]].to_numpy().ravel()))
    assert G.coupling == [("ordinal", 1), ("categorical", 1)]


@pytest.mark.parametrize(
    ("times", "window", "step", "cause"),
    [
        ([1, np.nan], 1, None, "row 1: the time is nan"),
        ([1, None], 1, None, "row 1: the time is None"),
        ([1, "2021-03-01"], 1, None, "row 1.*one kind"),
        (["2021-03-01", "2021-02-30"], "1h", None, "row 1.*no date"),
        (["2021-03-01", "soon"], "1h", None, "row 1.*'soon'"),
        (["09:30"], "1h", None, "no whole date"),
        (["01/02/2021"], "1h", None, "day and month"),
        (["2021-03-01 10:00Z", "2021-03-01 10:00"], "1h", None, "only one has a time zone"),
        (["2021-03-01"], 3600, None, "give window= a unit"),
        (["2021-03-01"], "1M", "1W", "months differ in length"),
        *((["2021-03-01"], span, None, "must be") for span in ("1,5h", "1 5h", "0M", "W-XYZ", "")),
        (["2021 day 5"], "1D", None, "no whole date"),
        (["15/03/2021 99:99"], "1D", None, "no whole date"),
        (["15/03/2021 25:00"], "1D", None, "no whole date"),
        (["15/03/2021", "03/16/2021"], "1D", None, "row 1.*not in the form"),
        (["21-03-15"], "1D", None, "day and year"),
        (["2021.5"], "1D", None, "no whole date"),
        (["Mar 21"], "1D", None, "no whole date"),
        (
            [f"Mon Mar 15 09:00:00 {zone} 2021" for zone in ("EDT", "PDT")],
            "1h",
            None,
            "row 1.*zone",
        ),
        ([datetime.timedelta(1)], "1M", None, "have no months"),
        ([1], "1h", None, "the times are numbers"),
        ([1], "1h", 5, "both a unit"),
        ([1], 0, None, "above 0"),
        ([5], 2, 10, "between two windows"),
        ([1e18], 0.5, None, "too fine"),
        ([], 1, None, "no events"),
        ([1], 10**13, 1, "give a longer step="),
    ],
)
def test_bad_events(times, window, step, cause):
    with pytest.raises(MultiplexError, match=cause):
        from_events([("a", "b", time) for time in times], window, step=step)


@pytest.mark.parametrize(
    ("text", "timestamp"),
    [
        *((quarter, "2021-04-01") for quarter in ("2021Q2", "2021-q2", "Q2 2021", "2Q2021")),
        ("2021-W05-3", "2021-02-03"),
        ("2021W05", "2021-02-01"),
        ("2021-034", "2021-02-03"),
        ("20210315T0930", "2021-03-15 09:30"),
        ("März 2021", "2021-03-01"),
        ("15 de marzo de 2021 24:00", "2021-03-16"),
        ("March 2nd, 2021 at 1 p.m.", "2021-03-02 13:00"),
        ("Mon Mar 15 09:00:00 EDT 2021", "2021-03-15 09:00"),
        ("Mon Mar 15 09:00:00 +0530 2021", "2021-03-15 09:00+05:30"),
        ("Mon Mar 15 2021 09:00:00 GMT-0400 (Eastern Daylight Time)", "2021-03-15 09:00-04:00"),
        ("15/Mar/2021:09:30:00 -0500", "2021-03-15 09:30-05:00"),
        ("2021-03-15 09:30:00 -0500 EST", "2021-03-15 09:30-05:00"),
        ("2021-03-15 09:30:00 UTC", "2021-03-15 09:30Z"),
        (pd.Period("2021Q2"), "2021-04-01"),
    ],
)
def test_what_a_time_means(text, timestamp):
    ((start, _),) = counts([text], "1s")
    assert start.isoformat() == pd.Timestamp(timestamp).isoformat()


def test_a_time_with_a_usual_reading_and_another_says_so():
    with pytest.warns(MultiplexWarning, match="read as 2021-03-15, and could be 2015-03-21"):
        assert from_events([("a", "b", "15/03/21")], "1D").layers == (pd.Timestamp("2021-03-15"),)
    with pytest.warns(MultiplexWarning, match="read as 2021-02-01, and could be 2021-01-02"):
        from_events([("a", "b", "01.02.2021")], "1D")


def test_days_are_those_of_the_offset_that_all_times_share():
    mails = [f"Mon, 15 Mar 2021 {clock}:30:00 -0500" for clock in ("09", "21")]
    assert counts(mails, "1D") == [(pd.Timestamp("2021-03-15 00:00-05:00"), 2)]
    with pytest.warns(MultiplexWarning, match="go by UTC.*counts on 2021-03-16"):
        from_events([("a", "b", time) for time in (*mails, "Tue, 16 Mar 2021 09:00 -0400")], "1D")


@pytest.mark.parametrize(
    "column",
    [
        lambda times: (
            pl.Series(times.tz_convert(None).to_numpy())
            .dt.replace_time_zone("UTC")
            .dt.convert_time_zone("Europe/Berlin")
        ),
        lambda times: pd.Series(
            [t.to_pydatetime().astimezone(ZoneInfo("Europe/Berlin")) for t in times], dtype=object
        ),
    ],
)
def test_the_hour_that_comes_twice(column):
    times = column(pd.date_range("2021-10-30 23:00Z", periods=8, freq="30min"))
    frame = (pl if isinstance(times, pl.Series) else pd).DataFrame
    G = from_events(frame({"source": ["a"] * 8, "target": ["b"] * 8, "time": times}), "1h")
    assert G.to_edgelist()["weight"].tolist() == [2, 2, 2, 2]
    assert [start.hour for start in G.layers] == [1, 2, 2, 3]


def test_fine_and_coarse_types():
    spans = pl.DataFrame({"source": 1, "target": 2, "time": [datetime.timedelta(minutes=90)]})
    assert from_events(spans, "1h").layers == (pd.Timedelta("1h"),)
    ticks = np.array([0, 400, 600, 1100]).astype("M8[ns]")
    G = from_events(pl.DataFrame({"source": [1] * 4, "target": [2] * 4, "time": ticks}), "500ns")
    assert [start.value for start in G.layers] == [0, 500, 1000]
    assert counts(np.float32([1.6e9]), 60) == [(1_599_999_960, 1)]
    assert counts(np.float32([0.7]), 0.1) == [(0.7, 1)]


@pytest.mark.parametrize(
    ("window", "start"),
    [
        (pd.offsets.Hour(2), "2021-05-19 14:00"),
        (pd.offsets.Day(), "2021-05-19"),
        *((week, "2021-05-17") for week in ("1W", "1w", "week", pd.offsets.Week())),
        *((month, "2021-05-01") for month in ("1M", "MS", "1 month", pd.offsets.MonthEnd())),
        *((quarter, "2021-04-01") for quarter in ("1Q", "3M", pd.DateOffset(months=3))),
        *((year, "2021-01-01") for year in ("1Y", "1 year", np.timedelta64(1, "Y"))),
        ("1 hour 30 min", "2021-05-19 15:00"),
        ("PT1H", "2021-05-19 15:00"),
        ("0:20:00", "2021-05-19 15:40"),
        ("1m", "2021-05-19 15:45"),
    ],
)
def test_spans(window, start):
    assert counts(["2021-05-19 15:45"], window) == [(pd.Timestamp(start), 1)]


def test_weeks_and_months():
    days = pd.date_range("2021-01-04", "2021-03-14")
    assert counts(days, "1W") == [(monday, 7) for monday in days[::7]]
    assert [count for _, count in counts(days, "1M")] == [28, 28, 14]
    assert [count for _, count in counts(days, "2M", step="1M")] == [28, 56, 42, 14]


@pytest.mark.parametrize(
    ("times", "window", "origin", "starts"),
    [
        ([4, 5, 26], 10, 25, [-5, 5, 25]),
        ([4, 5], 2, 0.5, [2.5, 4.5]),
        (["2021-03-31", "2021-04-01"], "1Y", "2000-04-01", ["2020-04-01", "2021-04-01"]),
        (["2021-03-14", "2021-03-15"], "1M", "2021-01-15", ["2021-02-15", "2021-03-15"]),
        (["2021-03-13", "2021-03-14"], "1W", "2021-01-03", ["2021-03-07", "2021-03-14"]),
        (["2021-03-13 05:00+01:00"], "1D", "2021-01-01 06:00", ["2021-03-12 06:00+01:00"]),
        (["2021-03-13 05:00+01:00"], "5h", "2021-03-13 01:00Z", ["2021-03-13 02:00+01:00"]),
    ],
)
def test_an_origin_is_the_start_of_one_window(times, window, origin, starts):
    starts = [pd.Timestamp(start) if isinstance(start, str) else start for start in starts]
    assert counts(times, window, origin=origin) == [(start, 1) for start in starts]


@pytest.mark.parametrize(
    ("time", "window", "origin"),
    [
        (1, 1, "2021-03-01"),
        ("2021-03-01", "1D", 5),
        ("2021-03-01", "1D", "soon"),
        ("2021-03-01", "1D", "2021-03-01 00:00Z"),
        ("2021-03-01", "1M", "2021-01-31"),
        (datetime.timedelta(1), "1h", "2021-03-01"),
    ],
)
def test_an_origin_that_does_not_fit(time, window, origin):
    with pytest.raises(MultiplexError, match="origin"):
        from_events([("a", "b", time)], window, origin=origin)


@pytest.mark.parametrize("coupling", [None, [("ordinal", 1), "categorical"]])
def test_a_kind_is_chained_across_a_window_that_it_lacks(coupling):
    frame = pd.DataFrame(
        {"source": 1, "target": 2, "time": [0, 1, 2], "kind": ["call", "sms", "call"]}
    )
    G = from_events(frame, 1, layer="kind", coupling=coupling)
    assert G.layers == ((0, "call"), (1, "sms"), (2, "call"))
    assert G.coupling_matrix.tolist() == [[0, 0, 1], [0, 0, 0], [1, 0, 0]]


def test_a_tie_counts_in_each_window_up_to_its_end():
    rows = [("a", "b", 0, 30, 2), ("b", "c", 12, 14), ("c", "d", 20, 20)]
    with pytest.warns(MultiplexWarning, match="have no end"):
        assert from_events([*rows, ("a", "d", 5, np.inf)], 10, end="end").layers == (0, 10, 20, 30)
    assert edge_weights(from_events(rows, 10, end="end")) == expected(
        *(("a", "b", start, 2) for start in (0, 10, 20)), ("b", "c", 10, 1), ("c", "d", 20, 1)
    )


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize(
    "kind", [str, datetime.datetime.fromisoformat, datetime.date.fromisoformat]
)
def test_a_tie_with_no_end_lasts_to_the_latest_time(frame, kind):
    times = {"time": [kind("2021-01-20"), kind("2021-02-01")], "until": [None, kind("2021-03-01")]}
    with pytest.warns(MultiplexWarning, match="1 of 2 ties have no end"):
        G = from_events(frame({"source": [1, 2], "target": [2, 3], **times}), "1M", end="until")
    months = pd.date_range("2021", periods=3, freq="MS")
    assert edge_weights(G) == expected(
        *((1, 2, month, 1) for month in months), (2, 3, months[1], 1)
    )


def signals():
    values = np.random.default_rng(0).normal(size=(23, 4))
    return pd.DataFrame(values, pd.date_range("2021", periods=23), list("abcd"))


@pytest.mark.parametrize(("step", "starts"), [(None, [0, 10]), (6, [0, 6, 12]), (13, [0, 13])])
@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_a_layer_is_the_correlation_of_its_rows(step, starts, scale):
    frame = signals()
    G = from_time_series(frame * scale, 10, step=step)
    assert (G.layers, G.nodes, G.coupling) == (tuple(frame.index[starts]), tuple("abcd"), "ordinal")
    for start, matrix in zip(starts, G.to_matrices(), strict=True):
        assert np.allclose(matrix.toarray(), frame[start : start + 10].corr() - np.eye(4))
    assert from_time_series(frame.to_numpy(), 10, step=step).layers == tuple(starts)


@pytest.mark.parametrize(
    ("rows", "value", "cause"), [(12, np.nan, "row 12"), (slice(10, 20), 0.1, "constant")]
)
def test_a_bad_stretch_names_its_node_and_window(rows, value, cause):
    frame = signals()
    frame.iloc[rows, 2] = value
    with pytest.raises(MultiplexError, match=f"node 'c' .*{cause}.*2021-01-11"):
        from_time_series(frame, 10)
    right = frame[10:20].drop(columns="c").corr() - np.eye(3)
    G = from_time_series(frame, 10, missing="drop", aligned=False)
    assert np.allclose(G.select(layers=G.layers[1:]).to_matrices()[0].toarray(), right)


@pytest.mark.parametrize("row", [0, 12])
def test_a_blank_row_is_said_and_the_advice_mends_it(row):
    frame = signals()
    frame.iloc[row] = np.nan
    start = row // 10 * 10
    with pytest.raises(MultiplexError, match="missing='pairwise'"):
        from_time_series(frame, 10)
    with pytest.warns(MultiplexWarning, match=f"{frame.index[start]}.*4 of 4.*missing='pairwise'"):
        from_time_series(frame, 10, missing="drop")
    frame.iloc[[3, 15], 1] = np.nan, np.inf
    found = from_time_series(frame * 1e200, 10, missing="pairwise").to_matrices()[start // 10]
    assert np.allclose(found.toarray(), frame[start : start + 10].corr() - np.eye(4))


def test_a_window_with_too_few_rows_in_common_is_said():
    frame = signals()
    frame.iloc[1:10] = np.nan
    with pytest.warns(MultiplexWarning, match="2021-01-01.*a longer window="):
        assert from_time_series(frame, 10, missing="pairwise").to_matrices()[0].nnz == 0


def test_bad_series():
    with pytest.raises(MultiplexError, match="the series has 23"):
        from_time_series(signals(), 24)
    with pytest.raises(MultiplexError, match="column 'index'"):
        from_time_series(signals().reset_index(), 5)
    with pytest.raises(TypeError, match="counts rows"):
        from_time_series(signals(), "5D")
    with pytest.warns(MultiplexWarning, match="order of time"):
        from_time_series(signals()[::-1], 10)
    with pytest.raises(TooLargeError, match="20,000 nodes in 99 windows"):
        from_time_series(np.zeros((100, 20_000)), 2, step=1)


@pytest.mark.parametrize("name", ["time", "Date", "time_s", "Unnamed: 0"])
def test_a_column_of_times_is_no_silent_node(name):
    series = pd.DataFrame({name: [0, 1, 2, 3], "a": [1, 2, 3, 5], "T": [2, 1, 4, 3]})
    with pytest.warns(MultiplexWarning, match=f"{name}.*set_index"):
        MultiplexGraph.from_time_series(series, 4)
    assert MultiplexGraph.from_time_series(series.set_index(name), 4).nodes == ("a", "T")


def test_dates_that_are_counted_as_numbers_give_a_warning():
    rows = [("a", "b", 20210131), ("b", "c", 20210201)]
    with pytest.warns(MultiplexWarning, match="look like dates"):
        MultiplexGraph.from_events(rows, 7)
    assert MultiplexGraph.from_events(rows, 100).layers == (20210100, 20210200)
    assert len(MultiplexGraph.from_events([*rows, ("a", "c", 20210150)], 7).layers) == 3


HOURS = pd.date_range("2019-12-17 07:00", "2021-02-03", freq="31h")


def by_window(times, window, **options):
    graph = mx.MultiplexGraph.from_events([("a", "b", time) for time in times], window, **options)
    return graph.to_edgelist().set_index("layer")["weight"]


@pytest.mark.parametrize(
    ("window", "rule"),
    [
        *(
            (same, same)
            for same in ("W-SUN", "W-MON", "W-FRI", "QE-NOV", "QS-FEB", "YE-JUN", "YS-APR")
        ),
        *((years, "YS") for years in ("1A", "A", "AS", "P1Y", "A-DEC")),
        ("P1M", "MS"),
        ("PT30M", "30min"),
        ("P1DT12H", "36h"),
        ("90T", "90min"),
    ],
)
def test_windows_as_pandas_means_them(window, rule):
    theirs = pd.Series(1, HOURS).resample(rule).sum()
    assert by_window(HOURS, window, origin="start_day").tolist() == theirs[theirs > 0].tolist()


@pytest.mark.parametrize("origin", ["start_day", "start", "epoch"])
@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_origins_as_pandas_means_them(origin, zone):
    times = HOURS.tz_localize(zone)
    theirs = pd.Series(1, times).resample("100h", origin=origin).sum()
    assert by_window(times, "100h", origin=origin).to_dict() == theirs.to_dict()


def test_the_first_time_is_not_the_origin_of_several_files():
    files = [io.StringIO(f"source,target,time\na,b,2021-03-0{day}") for day in (1, 2)]
    with pytest.raises(mx.MultiplexError, match="each file would have its own first time"):
        mx.read(files, window="7D", origin="start_day")


def test_times_before_the_range_of_nanoseconds():
    letters = ["1650-03-01", "1650-11-30 12:00", "1702-01-01"]
    assert {start.year: n for start, n in by_window(letters, "1Y").items()} == {1650: 2, 1702: 1}
    assert by_window(letters, "10Y", origin="1650-01-01").index[1].year == 1700
    days = (datetime.date(2021, 3, 1) - datetime.date(1650, 1, 1)).days
    (start,) = by_window(pd.to_datetime(["2021-03-01"]), "1000D", origin="1650-01-01").index
    assert start.date() == datetime.date(1650, 1, 1) + datetime.timedelta(days // 1000 * 1000)
    with pytest.raises(mx.MultiplexError, match=r"from 1650 to 2021.*between 1678 and 2261"):
        by_window(["2021-03-01 00:00:00.000000001"], "1D", origin="1650-01-01")
    with pytest.raises(mx.MultiplexError, match="'1650-13-01' is no date"):
        by_window(["1650-03-01", "1650-13-01"], "1Y")
