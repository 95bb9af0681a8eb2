"""Seeded runs of Qrisp's own gates."""

import numpy as np
import qrisp
from qrisp import control, invert, mcx

#: The angles and the qubits that each takes.
GATES = dict.fromkeys(["x", "y", "z", "h", "s", "t", "s_dg", "t_dg", "sx", "sx_dg"], (0, 1))
GATES |= dict.fromkeys(["p", "rx", "ry", "rz", "gphase"], (1, 1))
GATES |= dict.fromkeys(["cx", "cy", "cz", "swap"], (0, 2))
GATES |= dict.fromkeys(["cp", "crz", "rzz", "rxx"], (1, 2)) | {"u3": (3, 1), "xxyy": (2, 2)}


def angles(draw, count):
    return [draw.choice([np.pi, draw.uniform(-4, 4), draw.uniform(-4, 4)]) for _ in range(count)]


def place_gates(draw, qubits, count):
    for _ in range(count):
        free = draw.sample(qubits, len(qubits))
        kind, state = draw.random(), draw.randrange(4)
        if kind < 0.15 and len(free) > 2:
            method = draw.choice(["auto", "gray", "gray_pt", "gray_pt_inv", "balauca"])
            mcx(free[:2], free[2], method=method, ctrl_state=state)
        elif kind < 0.2 and len(free) > 2:
            qrisp.mcz(free[:3], ctrl_state=state)
        elif kind < 0.35 and len(free) > 3:
            with control(free[:1], ctrl_state=state % 2):
                place_gates(draw, free[1:4], 2)
        elif kind < 0.4:
            with invert():
                place_gates(draw, free, 2)
        else:
            name = draw.choice([*GATES])
            getattr(qrisp, name)(*angles(draw, GATES[name][0]), *free[: GATES[name][1]])
