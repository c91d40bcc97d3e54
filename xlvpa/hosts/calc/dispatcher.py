"""Passes Calc's calls to xlvpa. `xlvpa install` writes this file and `xlvpa uninstall` removes it.

It runs in LibreOffice's own Python, so it keeps to the standard library of old versions.
"""

import json
import os
import subprocess
import threading
from typing import Any

INTERPRETER = ""

_lock = threading.Lock()
_running: "list[subprocess.Popen[str]]" = []


def call(name: str, arguments: Any) -> Any:
    """Each argument is rows of cells, or no rows if it was omitted."""
    request = json.dumps([name, [rows or None for rows in arguments]]) + "\n"
    with _lock:
        # The child may have been ended since the last call, so a second one gets a turn.
        reply = _ask(request) or _ask(request)
    if not reply:
        return "#xlvpa: its Python did not answer. Close Calc and run 'xlvpa install' again."
    result = json.loads(reply)
    return tuple(map(tuple, result)) if isinstance(result, list) else result


def _ask(request: str) -> str:
    try:
        if not _running:
            _running.append(_start())
        child = _running[0]
        assert child.stdin and child.stdout
        child.stdin.write(request)
        child.stdin.flush()
        reply = child.stdout.readline()
    except OSError:
        reply = ""
    if not reply and _running:
        _running.pop().kill()
    return reply


def _start() -> "subprocess.Popen[str]":
    # LibreOffice points these at its own Python and libraries.
    ours = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH")
    return subprocess.Popen(
        # -P keeps a file in the workbook's folder from being imported in place of a library.
        [INTERPRETER, "-P", "-m", "xlvpa.hosts.calc.server"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={key: value for key, value in os.environ.items() if key not in ours},
        encoding="ascii",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


g_exportedScripts = (call,)
