"""Games of awkward shapes, for the tests of figures."""

import networkx as nx
import numpy as np

from gridnash.simulation import Scenario

HOSTILE = ["$x^$", "<b>bold</b>", "_hidden", "电力", "../up", "a\\$b$", "long-" * 12 + "end"]


def game(nodes=("1",), firms=("a", "b"), edges=(), periods=1, name="test", cap=None):
    rng = np.random.default_rng(0)
    shape = 1 + 0.3 * np.sin(np.arange(periods) * np.pi / 12)
    markets = [
        {"node": node, "price_intercept": list(rng.uniform(80, 120) * shape), "slope": 1}
        | ({"sales_cap": cap} if cap else {})
        for node in nodes
    ]
    units = [
        {"name": f"u{k}", "firm": firms[k % len(firms)], "node": nodes[k % len(nodes)]}
        | {"capacity": 500, "linear_cost": rng.uniform(5, 30), "quadratic_cost": 0.1}
        for k in range(max(len(firms), len(nodes)))
    ]
    lines = [{"from": a, "to": b, "reactance": 1, "limit": 15} for a, b in edges]
    data = {"format": 1, "name": name, "periods": periods, "lines": lines, "markets": markets}
    return Scenario.from_dict(data | {"firms": [{"name": f} for f in firms], "units": units})


def hostile(periods):
    nodes = HOSTILE[:4]
    edges = [*nx.cycle_graph(nodes).edges, (nodes[1], nodes[0])]
    name = "<script>alert(1)</script> $x^$"
    return game(nodes, HOSTILE[:4] + HOSTILE[5:], edges, periods, name, cap=60)


def lattice(side, **settings):
    graph = nx.relabel_nodes(nx.grid_2d_graph(side, side), lambda at: f"{at[0]}:{at[1]}")
    return game(list(graph), edges=list(graph.edges), **settings)
