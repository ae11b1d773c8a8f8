"""Writes the fixtures: small networks with the arithmetic of snnTorch's and SpikingJelly's neurons, as PyTorch exports them.

Run it in this folder with PyTorch 1.13. Weights are multiples of 1/8, so that sums do not depend on their order.
"""
from typing import List

import torch
from torch import nn

torch.manual_seed(1)


def coarse(layer):
    for parameter in layer.parameters():
        parameter.data = torch.randint(-4, 8, parameter.shape) / 8
    return layer


def leaky(current, mem, beta, threshold=1.0, reset="subtract"):
    """Fires on >, and resets one step late."""
    fired = (mem - threshold > 0).float()
    if reset == "zero":
        mem = beta.clamp(0, 1) * ((1 - fired) * mem) + current
    else:
        mem = beta.clamp(0, 1) * mem + current - (fired * threshold if reset == "subtract" else 0)
    return (mem - threshold > 0).float(), mem


def lif(current, v, tau=2.0, rest=0.0):
    """Fires on >=, and resets at once."""
    v = v + (current - (v - rest)) / tau
    spike = (v - 1.0 >= 0).to(v)
    return spike, (1.0 - spike) * v + spike * rest


class Net(nn.Module):
    def __init__(self, forward):
        super().__init__()
        self.run = forward
        self.fc1, self.fc2, self.rec = coarse(nn.Linear(6, 5)), coarse(nn.Linear(5, 3)), coarse(nn.Linear(5, 5))
        self.conv, self.same, self.fc = coarse(nn.Conv2d(2, 3, 3, padding=1)), coarse(nn.Conv2d(3, 3, 1)), coarse(nn.Linear(12, 3))
        self.norm = coarse(nn.BatchNorm1d(5, eps=0.25))
        self.norm.running_var.fill_(0.75)
        self.beta, self.w = nn.Parameter(torch.tensor([0.5, 0.75, 1.25, 0.25, 0.875])), nn.Parameter(torch.tensor(0.0))

    def forward(self, x):
        return self.run(self, x)


def zeros(batch, size):
    return torch.zeros(batch.shape[0], size)


def two_layers(net, steps, reset="subtract"):
    spikes, potentials = [], []
    mem1, mem2 = zeros(steps[0], 5), zeros(steps[0], 3)
    for x in steps:
        hidden, mem1 = leaky(net.fc1(x), mem1, net.beta, reset=reset)
        spike, mem2 = leaky(net.fc2(hidden), mem2, torch.tensor(0.5), 0.75, reset)
        spikes.append(spike)
        potentials.append(mem2)
    return spikes, potentials


def recurrent(net, x):
    spike = syn = mem = zeros(x[0], 5)
    outputs = []
    for t in range(x.shape[0]):
        syn = 0.5 * syn + net.fc1(x[t]) + net.rec(spike)
        spike, mem = leaky(syn, mem, torch.tensor(0.75), 2.0)
        outputs.append(spike)
    return torch.stack(outputs)


def firing_rate(net, x):
    v1 = v2 = rate = 0.0
    for _ in range(4):
        hidden, v1 = lif(net.norm(net.fc1(x)), v1)
        spike, v2 = lif(net.fc2(hidden), v2)
        rate = rate + spike
    return rate / 4


def multi_step(currents, **neuron):
    v, spikes = torch.full_like(currents[0], neuron.get("rest", 0.0)), []
    for t in range(currents.shape[0]):
        spike, v = lif(currents[t], v, **neuron)
        spikes.append(spike.unsqueeze(0))
    return torch.cat(spikes)


def all_steps(layer, x):
    y = layer(x.flatten(0, 1))
    return y.view(x.shape[0], x.shape[1], *y.shape[1:])


def residual(net, x):
    first = multi_step(all_steps(net.conv, x.unsqueeze(0).repeat(4, 1, 1, 1, 1)))
    both = first + multi_step(all_steps(net.same, first), tau=1.0)
    return net.fc(all_steps(nn.AvgPool2d(2), both).flatten(2).mean(0))


def adaptive(net, x):
    v = a = zeros(x[0], 5)
    outputs = []
    for t in range(x.shape[0]):
        v = v * net.w.sigmoid() + net.fc1(x[t])
        fired = v >= 1 + 0.5 * a
        a = 0.75 * a + fired.float()
        v = torch.where(fired, torch.zeros_like(v), v)
        outputs.append(fired.float())
    return torch.stack(outputs)


class Scripted(nn.Module):
    def __init__(self):
        super().__init__()
        self.fc1, self.rec = coarse(nn.Linear(6, 5)), coarse(nn.Linear(5, 5))

    def forward(self, x):
        spike = torch.zeros(x.shape[1], 5)
        mem = torch.zeros(x.shape[1], 5)
        outputs: List[torch.Tensor] = []
        for t in range(x.shape[0]):
            mem = 0.5 * mem + self.fc1(x[t]) + self.rec(spike) - (mem > 1.0).float()
            spike = (mem > 1.0).float()
            outputs.append(spike)
        return torch.stack(outputs)


def export(name, network, shape, opset=14, free=None):
    network = network if isinstance(network, nn.Module) else Net(network)
    torch.onnx.export(network.eval(), torch.rand(shape), f"{name}.onnx", input_names=["input"], opset_version=opset, dynamic_axes={"input": free or {}})


export("two_outputs", lambda net, x: tuple(torch.stack(series) for series in two_layers(net, list(x))), (4, 2, 6))
export("two_steps", lambda net, x: torch.stack(two_layers(net, list(x), "zero")[0]), (2, 2, 6))
export("batch_first", lambda net, x: torch.stack(two_layers(net, x.unbind(1), "zero")[0], 1), (2, 4, 6), free={0: "batch"})
export("time_last", lambda net, x: torch.stack(two_layers(net, [x[..., t] for t in range(3)], "none")[0], -1), (2, 6, 3))
export("batch_of_one", lambda net, x: torch.stack(two_layers(net, [step.view(1, -1) for step in x])[0]), (4, 1, 2, 3))
export("static_input", lambda net, x: torch.stack(two_layers(net, [x] * 4)[0]), (2, 6))
export("spike_counts", lambda net, x: torch.stack(two_layers(net, list(x))[0]).sum(0), (3, 2, 6))
export("summed_list", lambda net, x: sum(two_layers(net, [x] * 3)[0]), (2, 6))
export("last_potential", lambda net, x: two_layers(net, list(x))[1][-1], (4, 2, 6))
export("firing_rate", firing_rate, (2, 6))
export("recurrent", recurrent, (4, 2, 6))
export("resting_potential", lambda net, x: multi_step(net.fc1(x), rest=-0.5), (4, 2, 6), opset=11)
export("residual", residual, (2, 2, 4, 4))
export("adaptive", adaptive, (4, 2, 6))
export("scripted", torch.jit.script(Scripted()), (4, 2, 6), free={0: "time", 1: "batch"})
