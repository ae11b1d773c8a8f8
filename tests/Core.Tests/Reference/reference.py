"""A dense float64 PyTorch oracle for the learning rules, independent of the compiler.

    reference.py NETWORK RULE TIME_STEPS static|events SEED FOLDER   write one case
    reference.py check                                               check the recurrences

STBP and MPD-ED gradients come from autograd. STD-ED is written per spike, in spike times.
"""
import json
import re
import sys
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F

import tensorfile

torch.set_default_dtype(torch.float64)
BATCH = 3
MARGIN = 1e-4  # no potential in a case lies this near its threshold, so float32 fires the same spikes
margins = []


class Fire(torch.autograd.Function):
    @staticmethod
    def forward(ctx, excess, masked):
        ctx.slope = (1 - excess.abs()).clamp(min=0) * ((excess >= 0) if masked else 1)
        return (excess >= 0).double()

    @staticmethod
    def backward(ctx, grad):
        return grad * ctx.slope, None


def simulate(current, tau, masked=True):
    """Returns spikes and potentials of AFT neurons; time is the first axis."""
    steps = len(current)
    u = s = silent = torch.zeros_like(current[0])
    spikes, potentials = [], []
    for t in range(steps):
        u = tau * u * (1 - s) + current[t]
        excess = u - (1 - silent / steps)
        margins.append(excess.abs().min().item())
        s = Fire.apply(excess, masked)
        silent = (silent + 1) * (1 - s.detach())
        spikes.append(s)
        potentials.append(u)
    return torch.stack(spikes), torch.stack(potentials)


class SpikeTiming(torch.autograd.Function):
    """AFT-IF neurons. The gradient that arrives is minus dL/d(spike time)."""

    @staticmethod
    def forward(ctx, current, labels):
        ctx.current, ctx.labels = current, labels
        ctx.spikes = simulate(current, tau=1)[0]
        return ctx.spikes.clone()

    @staticmethod
    def backward(ctx, grad):
        result = torch.zeros_like(grad)
        for neuron in np.ndindex(*grad.shape[1:]):
            times = ctx.spikes[(slice(None), *neuron)].nonzero().flatten().tolist()
            for before, fired in zip([-1] + times, times):
                window = (slice(before + 1, fired + 1), *neuron)
                result[window] = grad[(fired, *neuron)] / ctx.current[window].sum()
            if not times and ctx.labels is not None and ctx.labels[neuron[0]] == neuron[1]:
                result[(slice(None), *neuron)] = grad[(-1, *neuron)]
        return result, None


def forward(network, rule, x, labels, parameter):
    """Runs the notation on x [T, B, ...]; `parameter(name, shape)` supplies each weight."""
    def fire(current, labels=None):
        if rule == "std-ed":
            return SpikeTiming.apply(current, labels)
        return simulate(current, 0.5, masked=rule == "mpd-ed")[0]

    def norm(current):
        name = f"bn{convs + linears}"
        scale, shift = (parameter(f"{name}.{part}", current.shape[1:2]) for part in ("weight", "bias"))
        return F.batch_norm(current, None, None, scale, shift, training=True).unflatten(0, lead)

    layers, lead, convs, linears = network.split("-")[1:], x.shape[:2], 0, 0
    for index, layer in enumerate(layers):
        if match := re.fullmatch(r"(\d+)C(\d+)", layer):
            convs += 1
            channels, size = int(match[1]), int(match[2])
            kernel = parameter(f"conv{convs}.weight", (channels, x.shape[2], size, size))
            x = fire(norm(F.conv2d(x.flatten(0, 1), kernel, padding=size // 2)))
        elif layer[0] == "P":
            pool = F.avg_pool2d if rule == "std-ed" else F.max_pool2d
            x = pool(x.flatten(0, 1), int(layer[1:])).unflatten(0, lead)
        else:
            linears += 1
            x, hidden = x.flatten(2), index < len(layers) - 1
            x = F.linear(x, parameter(f"fc{linears}.weight", (int(layer), x.shape[2])))
            x = norm(x.flatten(0, 1)) if hidden and convs else x + parameter(f"fc{linears}.bias", (int(layer),))
            if hidden:
                x = fire(x)
            elif rule == "std-ed":
                x = fire(x, labels)
    return x


def backward(rule, output, labels):
    """Backpropagates the rule's default loss and returns its value."""
    steps, batch, classes = output.shape
    if rule != "std-ed":
        loss = 0.95 * F.cross_entropy(output.flatten(0, 1), labels.repeat(steps)) + 0.05 * ((output - 1) ** 2).mean()
        loss.backward()
        return loss.item()
    count = output.detach().sum(0)
    wanted, unwanted = (steps, 1) if steps <= 5 else (max(5, steps // 2), 1 if steps < 20 else 2)
    error = torch.where(F.one_hot(labels, classes).bool(), (count - wanted).clamp(max=0), (count - unwanted).clamp(min=0))
    output.backward((error / count.clamp(min=1) / steps / batch).expand_as(output))
    return ((error ** 2).sum() / (2 * steps * batch)).item()


def draw(network, rule, steps, kind):
    shape = [int(n) for n in network.split("-")[0].split("x")]
    labels = torch.randint(int(network.split("-")[-1]), (BATCH,))
    given = torch.randn(BATCH, *shape).float() if kind == "static" else (torch.rand(BATCH, steps, *shape) < 0.2).float()
    x = given.expand(steps, *given.shape) if kind == "static" else given.transpose(0, 1)
    weights = {}

    def parameter(name, size):
        value = torch.randn(size) * (np.prod(size[1:]) ** -0.5 if len(size) > 1 else 0.2)
        weights[name] = (value + bool(re.fullmatch(r"bn\d+\.weight", name))).float().double().requires_grad_()
        return weights[name]

    margins.clear()
    output = forward(network, rule, x.double(), labels, parameter)
    return given, labels, weights, output, backward(rule, output, labels)


def write_case(network, rule, steps, kind, seed, folder):
    torch.manual_seed(seed)
    for _ in range(2000):
        given, labels, weights, output, loss = draw(network, rule, steps, kind)
        if min(margins) > MARGIN and all(w.grad.abs().max() > 1e-6 for w in weights.values()):
            break
    else:
        sys.exit("no draw keeps clear of the thresholds: choose a smaller network")
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "input.npy", given.numpy())
    np.save(folder / "labels.npy", labels.numpy())
    tensorfile.save(folder / "weights.safetensors", {name: w.detach() for name, w in weights.items()})
    tensorfile.save(folder / "expected.safetensors", {"output": output.detach().transpose(0, 1), "loss": loss,
                                                      **{f"grad.{name}": w.grad for name, w in weights.items()}})
    (folder / "case.json").write_text(json.dumps({"network": network, "rule": rule, "time_steps": steps}) + "\n")


def check():
    torch.manual_seed(0)
    steps = 12
    current, grad = (torch.randn(steps, 40, 50) * 0.4).requires_grad_(), torch.randn(steps, 40, 50)
    for rule, tau in (("stbp", 0.5), ("mpd-ed", 0.5), ("std-ed", 1)):
        s, u = simulate(current, tau, masked=rule != "stbp")
        oracle, = torch.autograd.grad(SpikeTiming.apply(current, None) if rule == "std-ed" else s, current, grad)
        theta = torch.ones_like(u)
        for t in range(1, steps):
            theta[t] = torch.where(s[t - 1] > 0, 1.0, theta[t - 1] - 1 / steps)
        d = 0
        for t in reversed(range(steps)):
            slope = (1 - (u[t] - theta[t]).abs()).clamp(min=0) * (1 if rule == "stbp" else s[t])
            at_spike = s[t] * grad[t] / u[t] if rule == "std-ed" else (grad[t] - tau * u[t] * d) * slope
            d = at_spike + tau * (1 - s[t]) * d
            assert torch.allclose(d, oracle[t]), rule
        print(f"{rule}: the recurrence equals the oracle")
    for tau in (1, 0.5):
        weight, v, fired = 1 / steps / tau, 0, []
        for t in range(steps):
            v = tau * v + current[t] + weight
            fired.append(v >= 1 + weight)
            v = v * ~fired[-1]
        spikes = simulate(current, tau)[0]
        print(f"auxiliary neuron, tau {tau}: {int((torch.stack(fired) != spikes).sum())} differences, {int(spikes.sum())} AFT spikes")


if __name__ == "__main__":
    if sys.argv[1:] == ["check"]:
        check()
    elif len(sys.argv) == 7:
        write_case(sys.argv[1], sys.argv[2], int(sys.argv[3]), sys.argv[4], int(sys.argv[5]), Path(sys.argv[6]))
    else:
        sys.exit(__doc__)
