"""An S3 server on loopback, with the bucket `runs`, for the fault tests.

Usage: s3_server.py PORT FAULTS. While the file FAULTS exists, writes fail for the keys that match
the pattern in it.
"""

import re
import sys
from pathlib import Path

from moto.server import create_backend_app
from werkzeug.serving import run_simple

store = create_backend_app("s3")
faults = Path(sys.argv[2])


def serve(request, respond):
    writes = request["REQUEST_METHOD"] in ("PUT", "POST")
    if writes and faults.exists() and re.search(faults.read_text(), request["PATH_INFO"]):
        request["wsgi.input"].read(int(request.get("CONTENT_LENGTH") or 0))
        respond("403 Forbidden", [("Content-Type", "application/xml")])
        return [b"<Error><Code>AccessDenied</Code><Message>Out of order</Message></Error>"]
    return store(request, respond)


store.test_client().put("/runs", base_url="http://127.0.0.1")
run_simple("127.0.0.1", int(sys.argv[1]), serve, threaded=True)
