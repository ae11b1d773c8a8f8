"""Reads NIR files with h5py alone, and checks what NIR's reader needs: the fields of each type, and shapes that agree along each edge."""
import sys

import h5py
import numpy as np

FIRING = {"v_threshold", "v_reset"}
LEAKY, CUBA = {"tau", "r", "v_leak"}, {"tau_mem", "tau_syn", "r", "v_leak", "w_in"}
ELEMENTWISE = {
    "I": {"r"}, "IF": {"r"} | FIRING, "LI": LEAKY, "LIF": LEAKY | FIRING, "CubaLI": CUBA, "CubaLIF": CUBA | FIRING,
    "Scale": {"scale"}, "Threshold": {"threshold"}, "Delay": {"delay"},
}
POOL = {"kernel_size", "stride", "padding"}
CONV = {"weight", "bias", "input_shape", "stride", "padding", "dilation", "groups"}
FIELDS = ELEMENTWISE | {
    "Input": {"shape"}, "Output": {"shape"}, "Linear": {"weight"}, "Affine": {"weight", "bias"}, "Conv1d": CONV, "Conv2d": CONV,
    "SumPool2d": POOL, "AvgPool2d": POOL, "Flatten": {"input_type", "start_dim", "end_dim"},
}


def slide(plane, size, node):
    return tuple((np.array(plane) + 2 * node["padding"] - node.get("dilation", 1) * (np.array(size) - 1) - 1) // node["stride"] + 1)


def result(node, shape):
    kind = node["type"]
    if kind in ELEMENTWISE:
        assert all(node[field].shape == shape for field in FIELDS[kind]), (kind, shape)
        return shape
    if kind in ("Linear", "Affine"):
        assert node["weight"].shape[1:] == shape
        return node["weight"].shape[:1]
    if kind.startswith("Conv"):
        assert (node["weight"].shape[1], *np.atleast_1d(node["input_shape"])) == shape and node["groups"].shape == ()
        return (node["weight"].shape[0], *slide(shape[1:], node["weight"].shape[2:], node))
    if kind.endswith("Pool2d"):
        return (shape[0], *slide(shape[1:], node["kernel_size"], node))
    assert tuple(node["input_type" if kind == "Flatten" else "shape"]) == shape
    return (int(np.prod(shape)),) if kind == "Flatten" else shape


for path in sys.argv[1:]:
    with h5py.File(path) as file:
        graph = file["node"]
        assert file["version"][()].decode() and graph["type"][()] == b"NIRGraph" and graph["metadata/dt"][()] > 0
        nodes = {name: {field: data[()] for field, data in group.items()} for name, group in graph["nodes"].items()}
        edges = [(a.decode(), b.decode()) for a, b in graph["edges"][()]]
    for node in nodes.values():
        node["type"] = node["type"].decode()
        assert set(node) == FIELDS[node["type"]] | {"type"}, node
    shapes = {"input": tuple(nodes["input"]["shape"])}
    for _ in nodes:
        for a, b in edges:
            if a in shapes:
                assert shapes.setdefault(b, result(nodes[b], shapes[a])) == result(nodes[b], shapes[a])
    assert set(shapes) == set(nodes) and len(set(edges)) == len(edges), path
print(len(sys.argv) - 1, "files")
