"""The reader for large tables must take ordinary ones, and not leave them to the slow one."""

import numpy as np
import pytest

from nx_multiplex_gf.readwrite.text import bulk
from nx_multiplex_gf.readwrite.text.columns import Layout
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.roles import ROLES

FORMS = {
    "integers": (",", "{u},{v},{layer},{weight!r}"),
    "sparse integers": (",", "{u}000000,{v}000000,{layer},{weight!r}"),
    "text": (",", "user {u},user {v},é{layer},{weight!r}"),
    "quoted": (",", '"a,{u}","a,{v}","{layer}",{weight!r}'),
    "blanks": (" ", " {u}  {v}\t{layer} {weight!r} "),
    "comments": ("\t", "{u}\t{v}\t{layer}\t{weight!r}\n# a note\n"),
    "decimal commas": (";", "{u};{v};{layer};{comma};"),
}


@pytest.mark.parametrize("form", FORMS)
def test_many_blocks_give_every_row_exactly(form, monkeypatch):
    monkeypatch.setattr(bulk, "BLOCK", 4000)
    rng = np.random.default_rng(0)
    ends, weights = rng.integers(1, 300, size=(1500, 2)), rng.random(1500).tolist()
    separator, pattern = FORMS[form]
    lines = [
        pattern.format(u=u, v=v, layer=u % 3, weight=weight, comma=repr(weight).replace(".", ","))
        for (u, v), weight in zip(ends, weights, strict=True)
    ]
    layout = Layout(dict(zip(ROLES, range(4), strict=True)), 4)
    table = bulk.read_in_bulk(Text("t", "\n".join(lines).encode()), separator, layout, None).table
    in_order = list(dict.fromkeys(ends.ravel().tolist()))
    assert len(table.nodes) == len(in_order)
    assert [in_order[node] for node in table.source] == ends[:, 0].tolist()
    assert [in_order[node] for node in table.target] == ends[:, 1].tolist()
    assert [int(str(table.layers[at])[-1]) for at in table.layer] == (ends[:, 0] % 3).tolist()
    assert table.weight.tolist() == weights
