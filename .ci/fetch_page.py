"""Start the installed page, and fetch it, a static file and a wall in Spanish."""

import json
import re
import subprocess
import sys
from urllib.request import ProxyHandler, Request, build_opener

command = [sys.executable, "-m", "cmw_ml", "app", "--no-browser", "--port", "0"]
with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
    try:
        assert server.stderr
        if not (found := re.search(r"http://127\.0\.0\.1:\d+/", line := server.stderr.readline())):
            sys.exit(line + server.stderr.read())
        fetch = build_opener(ProxyHandler({})).open
        assert b"/static/app.js" in fetch(found[0], timeout=120).read()
        assert b"addEventListener" in fetch(f"{found[0]}static/app.js", timeout=120).read()
        wall = Request(f"{found[0]}view/wall?language=es", b'{"redraw": true}', {"Content-Type": "application/json"})
        answer = json.load(fetch(wall, timeout=120))
        assert 'id="strength"' in answer["results"] and "Espesor" in answer["inputs"]
    finally:
        server.terminate()
