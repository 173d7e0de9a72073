"""graph-tool's layered block model, for the Python that has graph-tool: FOLDER/in.npz → out.npy."""

import sys

import graph_tool.all as gt
import numpy as np

if __name__ == "__main__":
    given = np.load(f"{sys.argv[1]}/in.npz")
    gt.seed_rng(1)
    gt.openmp_set_num_threads(1)
    graph = gt.Graph(directed=False)
    graph.add_vertex(int(given["n"]))
    layer = graph.new_edge_property("int")
    graph.add_edge_list(given["edges"], eprops=[layer])
    state = gt.minimize_blockmodel_dl(
        graph, state=gt.LayeredBlockState, state_args={"ec": layer, "layers": True}
    )
    np.save(f"{sys.argv[1]}/out.npy", state.get_blocks().a)
