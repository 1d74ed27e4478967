"""PyTorch's side of `deno task bench:engine`: the same network, batches and Adam.

It takes a workload and prints its version. Then, for each number of steps on standard
input, it trains for that long on one thread, and prints the CPU milliseconds of a step.
"""

import itertools
import json
import sys
import time

import torch

torch.set_num_threads(1)
torch.manual_seed(0)
workload = json.loads(sys.argv[1])
sizes, batch, rows = workload["sizes"], workload["batch"], workload["rows"]
layers = []
for inputs, outputs in itertools.pairwise(sizes):
    layers += [torch.nn.Linear(inputs, outputs), torch.nn.ReLU()]
model = torch.nn.Sequential(*layers[:-1])
optimizer = torch.optim.Adam(model.parameters(), lr=1e-3)
table = torch.randn(rows, sizes[0])
print("PyTorch", torch.__version__, flush=True)

for line in sys.stdin:
    steps = int(line)
    start = time.process_time()
    for _ in range(steps):
        x = table[torch.randint(rows, (batch,))]
        optimizer.zero_grad()
        torch.nn.functional.mse_loss(model(x), x).backward()
        optimizer.step()
    print((time.process_time() - start) * 1000 / steps, flush=True)
