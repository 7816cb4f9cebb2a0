"""Learns from each table whose path arrives on standard input, and answers with a line of JSON.

It is run as a script with another checkout's `bnstudio`, so it uses nothing but the public API.
"""

import json
import sys
from importlib import import_module


def main() -> None:
    bnstudio = import_module("bnstudio")
    print(json.dumps(bnstudio.__file__), flush=True)
    for line in sys.stdin:
        # Loaded anew each time, so that no search inherits counts from the one before.
        result = bnstudio.learn_network(bnstudio.load_data(json.loads(line))).to_json()
        print(json.dumps({key: result[key] for key in ("seconds", "relative_dl", "arcs")}), flush=True)


if __name__ == "__main__":
    main()
