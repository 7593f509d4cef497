"""A method as a command, in any language: my_command.py DATA.csv ORDER.txt"""

import csv
import sys
from pathlib import Path

names, *rows = csv.reader(Path(sys.argv[1]).read_text().splitlines())
peak = {name: max(abs(float(row[k])) for row in rows) for k, name in enumerate(names)}
Path(sys.argv[2]).write_text("\n".join(sorted(names, key=peak.get)))
