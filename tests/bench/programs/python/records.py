# SPDX-License-Identifier: GPL-2.0-or-later
"""Takes a text file and a count. It keeps that many rows of about 4 KiB, and sums up each that is asked for."""

import sys
from pathlib import Path

BODY = 2900

text = Path(sys.argv[1]).read_text("latin-1")
rows = []
for number in range(int(sys.argv[2])):
    start = number * BODY % (len(text) - BODY)
    rows.append((text[start : start + BODY], list(range(1000 + number, 1024 + number))))

for line in sys.stdin:
    body, values = rows[int(line)]
    intact = "\0" not in body and sum(values) == 24 * (1000 + int(line)) + 276
    sys.stdout.write("ok\n" if intact else "bad\n")
    sys.stdout.flush()
