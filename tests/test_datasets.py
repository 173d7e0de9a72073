import gc
import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import networkx as nx
import numpy as np
import pandas as pd
import pooch
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf.datasets import download, florentine_families


def test_the_marriages_are_those_of_networkx():
    marriage, business = florentine_families().to_networkx()
    assert nx.utils.edges_equal(marriage.edges, nx.florentine_families_graph().edges)
    assert (list(nx.isolates(marriage)), business.number_of_edges()) == (["Pucci"], 15)


def test_both_layers_are_those_of_multinet(data_dir):
    rows = (data_dir / "mpx" / "florentine.mpx").read_text().partition("#EDGES")[2].split()
    ours = florentine_families().to_edgelist().to_numpy()[:, :3]
    assert {frozenset(row) for row in ours} == {frozenset(row.split(",")) for row in rows}


def test_the_teams_are_those_of_the_top_division(data_dir):
    games = mx.datasets.college_football()
    listed = pd.read_csv(data_dir / "football" / "games.csv")
    for season in 1990, 2011, 2024:
        ours, theirs = (
            set(each.loc[each["season"] == season, ["source", "target"]].to_numpy().ravel())
            for each in (games, listed)
        )
        assert ours == theirs
    nebraska = games[games["source"] == "Nebraska"].groupby("season")["source_conference"].first()
    assert nebraska[[2010, 2011]].tolist() == ["Big 12", "Big Ten"]
    assert len(mx.datasets.college_football(1924, min_games=0)) == 68_313  # the file's rows


def test_the_school_is_as_its_authors_describe_it(data_dir):
    contacts = mx.datasets.school_contacts()
    assert (len(contacts), contacts["source_class"].nunique()) == (188_508, 9)
    assert len(set(contacts["source"]) | set(contacts["target"])) == 327
    assert (contacts["time"].dt.hour.min(), contacts["time"].dt.hour.max()) == (8, 16)


def test_a_scan_has_a_column_for_each_region(data_dir):
    scans = mx.datasets.resting_fmri()
    file = next(data_dir.glob("published/mdschirmer/*/*/Training/sub-118/*.csv"))
    assert len(scans) == 12 and scans["sub-118"].columns.tolist() == list(range(1, 117))
    assert np.allclose(scans["sub-118"], np.loadtxt(file, delimiter=",").T)


def test_the_mean_counts_of_parasites_are_the_layers_of_the_paper(data_dir):
    means = mx.datasets.hosts_and_parasites().groupby(["year", "host"]).mean().loc[1982].to_numpy()
    file = next(data_dir.glob("published/shainova/*/*/*/Data/*layer_1.csv"))
    theirs = np.loadtxt(file, delimiter=",")
    assert np.allclose(np.sort(means[means > 0]), np.sort(theirs[theirs > 0]))


@pytest.mark.parametrize("sample", ["BZ5", "BZ9", "BZ14"])
def test_the_cortical_layers_are_named_as_their_neurons_are(data_dir, sample):
    counts, cells = mx.datasets.starmap(sample)
    usual = pd.crosstab(cells["cell_type"], cells["cortical_layer"]).idxmax(axis=1)
    assert usual[["eL2/3", "eL5-2", "eL6-1"]].tolist() == ["L2/3", "L5", "L6"]
    assert counts.index.equals(cells.index) and "Rbp4" in counts.columns


@pytest.mark.parametrize(
    ("load", "message"),
    [
        (lambda: mx.datasets.college_football(2020, 2010), "from 1924 to 2024, in that order"),
        (lambda: mx.datasets.college_football(last=2030), "not 1990 and 2030"),
        (lambda: mx.datasets.starmap("BZ1"), "sample must be one of 'BZ5'"),
    ],
)
def test_bad_arguments_are_refused_before_any_download(load, message):
    with pytest.raises(mx.MultiplexError, match=message):
        load()


PATH, CONTENT = "owner/repository/commit/SupplementaryData1.csv", b"YearCollected,Host\n1982,vole\n"


class Host(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requested.append(self.path)
        status, length, body = self.server.answer
        self.send_response(status)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def host(tmp_path, monkeypatch):
    """A server on the loopback address that has one registered file, and an empty cache."""
    with HTTPServer(("127.0.0.1", 0), Host) as server:
        server.requested, server.answer = [], (200, len(CONTENT), CONTENT)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr(download, "HOST", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setattr(
            download, "registry", lambda: {PATH: hashlib.sha256(CONTENT).hexdigest()}
        )
        monkeypatch.setattr(pooch, "os_cache", lambda name: tmp_path / "cache")
        monkeypatch.setenv("NX_MULTIPLEX_GF_DATA", str(tmp_path / "data"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()
    gc.collect()  # so that a socket that was left open fails this test, and not a later one


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def put(path, content):
    path.parent.mkdir(parents=True)
    path.write_bytes(content)


def test_a_file_is_downloaded_once_and_again_if_it_is_damaged(host, tmp_path):
    for _ in range(2):
        assert mx.datasets.hosts_and_parasites()["host"].tolist() == ["vole"]
    assert host.requested == [f"/{PATH}"] and files_in(tmp_path) == [tmp_path / "cache" / PATH]
    (tmp_path / "cache" / PATH).write_bytes(CONTENT[:-3])
    assert mx.datasets.hosts_and_parasites()["host"].tolist() == ["vole"]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((200, 6, b"<html>"), "wrong checksum"),
        ((404, 0, b""), "status 404"),
        ((200, len(CONTENT), CONTENT[:9]), "connection failed|wrong checksum"),
    ],
)
def test_a_failed_download_says_where_to_put_the_file_and_leaves_none(
    host, tmp_path, answer, cause
):
    host.answer = answer
    with pytest.raises(mx.MultiplexError, match=cause) as raised:
        mx.datasets.hosts_and_parasites()
    places = download.HOST + PATH, tmp_path / "cache" / PATH, tmp_path / "data" / "published" / PATH
    assert all(str(place) in str(raised.value) for place in places) and files_in(tmp_path) == []


def test_without_a_network_the_file_can_be_put_in_the_cache(host, tmp_path, monkeypatch):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        monkeypatch.setattr(download, "HOST", f"http://127.0.0.1:{unused.getsockname()[1]}/")
    monkeypatch.delenv("NX_MULTIPLEX_GF_DATA")
    with pytest.raises(mx.MultiplexError, match=r"connection failed.*NX_MULTIPLEX_GF_DATA set"):
        mx.datasets.hosts_and_parasites()
    (tmp_path / "cache" / PATH).write_bytes(CONTENT)
    assert len(mx.datasets.hosts_and_parasites()) == 1


def test_a_cache_that_cannot_be_written_is_named(host, tmp_path):
    (tmp_path / "cache").write_text("a file, where a folder should be")
    with pytest.raises(mx.MultiplexError, match="cache cannot be written"):
        mx.datasets.hosts_and_parasites()


def test_the_data_folder_goes_first_and_is_never_changed(host, tmp_path):
    own = tmp_path / "data" / "published" / PATH
    put(own, CONTENT)
    assert len(mx.datasets.hosts_and_parasites()) == 1
    own.write_bytes(CONTENT * 2)
    with pytest.raises(mx.MultiplexError, match="is not the published file"):
        mx.datasets.hosts_and_parasites()
    assert host.requested == [] and own.read_bytes() == CONTENT * 2
