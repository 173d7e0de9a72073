import csv
import io
import os
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import nx_multiplex_gf as mx
from nx_multiplex_gf.cli import commands, main

TRIANGLES = [
    ("=A1", "b"),
    ("b", "c"),
    ("c", "=A1"),
    ("c", "d"),
    ("d", "痴"),
    ("痴", "f"),
    ("f", "d"),
]
COMMAND = [sys.executable, "-m", "nx_multiplex_gf"]


@pytest.fixture(autouse=True)
def ties(tmp_path, monkeypatch):
    """Two layers of two joined triangles, whose Q is 0.55."""
    monkeypatch.chdir(tmp_path)
    rows = [f"{u},{v},{layer}\n" for layer in (2020, 2021) for u, v in TRIANGLES]
    (tmp_path / "ties.csv").write_text("source,target,layer\n" + "".join(rows), encoding="utf-8")
    return tmp_path / "ties.csv"


@pytest.fixture
def run(capsys):
    def run(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return run


def test_detect_writes_csv_and_a_summary(run):
    out, err = run("detect ties.csv --seed 0")
    rows = list(csv.reader(io.StringIO(out)))
    sides = {"'=A1": "0", "b": "0", "c": "0", "d": "1", "痴": "1", "f": "1"}
    pairs = [[node, layer, side] for layer in ("2020", "2021") for node, side in sides.items()]
    assert rows == [["node", "layer", "community"], *pairs]
    assert "2 communities, Q = 0.550000, seed = 0" in err


def test_the_options_and_the_reported_seed_reach_the_library(run, ties):
    options = "--method dgfm3 --strategy published --communities 3 --omega 0.5 --coupling 0,2;2,0"
    _, err = run(
        f"detect ties.csv {options} --resolution 2021=2,2020=1 --symmetrize mean -o out.tsv"
    )
    graph = mx.read(ties, coupling=[[0, 2], [2, 0]], omega=0.5, symmetrize="mean")
    seed = int(re.search(r"seed = (\d+)", err)[1])
    found = mx.find_partition(
        graph, 3, method="dgfm3", strategy="published", resolution=[1, 2], seed=seed
    )
    rows = ties.with_name("out.tsv").read_text(encoding="utf-8").splitlines()[1:]
    assert [int(row.split("\t")[2]) for row in rows] == found.labels.tolist()
    assert f"Q = {found.modularity:.6f}" in err


def test_info_counts_by_layer(run):
    out, _ = run("info ties.csv")
    assert out.startswith("6 nodes, 2 layers, 14 edges\n")
    assert out.splitlines()[-1].split() == ["6", "7", "7", "2021"]


def test_convert_keeps_the_graph_and_says_what_it_loses(run, ties):
    run("convert ties.csv ties.mpx")
    assert mx.read("ties.mpx") == mx.read(ties)
    layer = nx.Graph([("a", "b")])
    layer.nodes["a"]["group"] = "staff"
    mx.write([layer], "staff.mpx")
    out, err = run("convert staff.mpx -")
    assert out == "source,target,layer,weight\na,b,0,1\n"
    assert err == "nx-multiplex-gf: warning: csv does not keep the attributes 'group'\n"


def test_sweep_writes_a_row_for_each_point_and_a_map(run):
    out, err = run("sweep ties.csv --resolutions 0.1,1 --omegas 1 --seed 0 --plot map.png")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [float(row["modularity"]) for row in rows] == pytest.approx([0.93, 0.55])
    assert "--resolution 1 --omega 1; seed = 0" in err
    with Image.open("map.png") as image:
        assert image.format == "PNG"


# Older Matplotlib has no placeholder font, and says so where no font has the letter 痴.
@pytest.mark.filterwarnings("default:Glyph .* missing from")
def test_detect_draws(run):
    run("detect ties.csv --plot found.png")
    with Image.open("found.png") as image:
        assert len(np.unique(np.asarray(image))) > 2


def test_segment_writes_the_segments_as_palette_indices(run):
    halves = np.repeat([[0] * 20 + [1] * 10], 30, axis=0).astype(np.uint8)
    Image.fromarray(255 * halves).save("in.png")
    run("segment in.png -o out.png --segments 2 --seed 0")
    with Image.open("out.png") as image:
        assert np.array_equal(np.asarray(image), halves)


@pytest.mark.parametrize("line", ["", "demo"])
def test_the_demo_needs_no_file(run, line):
    out, _ = run(line)
    assert all(part in out for part in ("Medici", "Q = 0.5", "--help"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("detect missing.csv", "no such file"),
        ("detect .", "folder"),
        ("detect", "FILE"),
        ("frobnicate", "invalid choice"),
        ("detect ties.csv --omega nan", "--omega"),
        ("detect ties.csv --seed -1", "--seed"),
        ("detect ties.csv --communities 13", "--communities"),
        ("detect ties.csv --resolution 1,2,3", "3 values for 2 layers"),
        ("detect ties.csv --coupling 0,1;1", "differ in length"),
        ("detect ties.csv --columns layer=kind", "choose one with --columns\n"),
        ("detect ties.csv --encoding klingon", "no text encoding"),
        ("detect ties.csv -o no/out.csv", "no folder"),
        ("detect ties.csv -o out.xlsx", ".csv"),
        ("detect ties.csv --plot out.txt", ".png"),
        ("detect ties.csv -o ./ties.csv", "part of the input"),
        ("convert ties.csv ties.csv", "part of the input"),
        ("convert ties.csv out.json", "'csv'"),
        ("segment ties.csv -o out.png", "ties.csv"),
    ],
)
def test_bad_input_is_one_line_and_status_two(run, ties, line, cause):
    before = ties.read_bytes()
    out, err = run(line, status=2)
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err
    assert (list(ties.parent.iterdir()), ties.read_bytes()) == ([ties], before)


def test_label_files_count_as_input(run):
    run("convert ties.csv x_multiplex.edges")
    assert (
        "x_nodes.txt is part of the input" in run("detect x_multiplex.edges -o x_nodes.txt", 2).err
    )


def test_ctrl_c_keeps_the_old_output(run, ties, monkeypatch):
    def interrupted(*_):
        yield b"node"
        raise KeyboardInterrupt

    monkeypatch.setattr(commands, "_community_lines", interrupted)
    ties.with_name("out.csv").write_text("old")
    assert run("detect ties.csv -o out.csv", 130).err == "nx-multiplex-gf: interrupted\n"
    assert ties.with_name("out.csv").read_text() == "old"
    assert len(list(ties.parent.iterdir())) == 2


def test_an_ascii_console_gets_escapes_and_a_pipe_gets_utf8(monkeypatch):
    for line, shown in (("info ties.csv", rb"\u75f4"), ("convert ties.csv -", "痴".encode())):
        monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
        assert main(line.split()) == 0
        assert shown in sys.stdout.buffer.getvalue()


@pytest.mark.skipif(os.name != "posix", reason="pipes")
def test_a_closed_pipe_ends_quietly(ties):
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"input": ties.read_bytes(), "stdout": writer, "stderr": subprocess.PIPE}
    ended = subprocess.run([*COMMAND, "convert", "-", "-"], check=False, **streams)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (141, b"")


def test_london_is_printed_by_station(capsys, data_dir):
    path = data_dir / "edges" / "london_transport_multiplex.edges"
    assert main(["detect", str(path), "--seed", "0"]) == 0
    out = capsys.readouterr().out
    assert out.count("\n") == 1 + 369 * 3
    assert "\nwestham,DLR," in out


def test_arcs_and_signs(run, tmp_path):
    (tmp_path / "x.csv").write_text("source,target,layer,weight\na,b,x,3\nb,a,x,-1\na,b,y,1\n")
    assert "give --signed to allow" in run("info x.csv", 2).err
    assert "give --directed, or --symmetrize" in run("info x.csv --signed", 2).err
    out = run("info x.csv --directed-layer x --negative-weight asymmetric").out
    assert "3 edges, directed, signed" in out
    assert re.search(r" 2.25  x \(directed, 1 negative\)\n.* 1  y\n", out)  # 3 − 3/4
    err = run("convert x.csv y.csv --directed-layer x --signed").err
    assert "give --directed-layer 'x' to read" in err


def test_the_constant_null_model(run):
    options = "ties.csv --null-model constant --seed 0"
    assert f"Q = {3 / 7:.6f}" in run(f"detect {options} --resolution 0.5 --omega 0").err
    assert "0.428571" in run(f"sweep {options} --resolutions 0.5 --omegas 0").out


def test_rules_by_aspect(run, tmp_path):
    (tmp_path / "x.csv").write_text("from,to,year,good\na,b,2,x\na,b,1,x\na,b,1,y\n")
    out = run("info x.csv --columns layer=year,layer=good --coupling ordinal:2,categorical").out
    assert "coupling by aspect (ordinal:2,categorical:1)" in out
    assert "tuple of 2 values" in run("info ties.csv --coupling ordinal,none", 2).err


def test_from_contacts_to_a_chart_of_time(run, tmp_path, monkeypatch):
    rows = (f"{60 * hour + 1}\t{u}\t{v}\tA\tB\n" for hour in range(30) for u, v in ("ab", "cd"))
    (tmp_path / "x.tsv").write_text("".join(rows))
    monkeypatch.setattr(commands.drawing, "draw", None)  # so many windows get no panels
    out, _ = run("detect x.tsv --columns time,source,target --window 60 --step 120 --plot x.png")
    assert {row.split(",")[1] for row in out.split()[1:]} == set(map(str, range(0, 1800, 120)))
    assert "give --window to gather" in run("info x.tsv --columns time,source,target", 2).err
