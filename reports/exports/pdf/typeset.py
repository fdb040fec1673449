"""`typeset.py TEMPLATE FORMAT` reads JSON from standard input, and writes the file to the output.

It runs as a process of its own. Typst remembers the layout of its last ten documents, which
would cost a web process up to a gigabyte.
"""

import sys
from pathlib import Path
from typing import Any

import typst


def main() -> None:
    template = str(Path(__file__).with_name(sys.argv[1]))
    format: Any = sys.argv[2]
    inputs = {"data": sys.stdin.buffer.read().decode()}
    # With Typst's own fonts alone, a report looks the same on every server.
    made = typst.compile(
        template, format=format, ppi=200, sys_inputs=inputs, ignore_system_fonts=True
    )
    sys.stdout.buffer.write(made)


if __name__ == "__main__":
    main()
