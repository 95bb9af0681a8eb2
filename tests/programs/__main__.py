import argparse
import gc
from collections import Counter
from pprint import pprint

from tests.programs.judge import drawn, outcome

parser = argparse.ArgumentParser(prog="python -m tests.programs")
parser.add_argument("mode", choices=["static", "traced"])
parser.add_argument("first_seed", type=int)
parser.add_argument("end_seed", type=int)
args = parser.parse_args()

# As in conftest.py: few of the objects that Qrisp makes are garbage.
gc.freeze()
gc.set_threshold(100_000)

tally, examples = Counter(), {}
for seed in range(args.first_seed, args.end_seed):
    try:
        kind = outcome(seed, args.mode == "traced")
    except AssertionError as error:
        kind = "FAULT"
        print(f"Seed {seed}: {error}", flush=True)
        pprint(drawn(seed, args.mode == "traced")[0].statements, width=160)
    tally[kind] += 1
    examples.setdefault(kind, seed)
for kind, count in tally.most_common():
    print(f"{count:6}  {kind}  (first seed: {examples[kind]})")
raise SystemExit("FAULT" in tally)
