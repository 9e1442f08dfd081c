"""A designer's server, started as a user starts it, and a browser to point at it."""

import http.client
import json
import re
import shutil
import signal
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass

from program import command

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
OFFLINE = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def messages(self):
        return " ".join(problem["message"] for problem in self.json["problems"])


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    port: int
    token: str

    def send(self, route, body=None, **headers):
        """The connection, whose answer is still to come. A header that is None is left out."""
        headers = {"Authorization": f"Bearer {self.token}"} | {
            name.replace("_", "-"): headers[name] for name in headers
        }
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        connection.request(
            "GET" if body is None else "POST",
            route,
            json.dumps(body) if isinstance(body, dict) else body,
            {name: value for name, value in headers.items() if value is not None},
        )
        return connection

    def ask(self, route, body=None, **headers):
        return answer(self.send(route, body, **headers))

    def stop(self):
        """As by Ctrl-C. Gives what it wrote on standard error."""
        self.process.send_signal(signal.SIGINT)
        return self.process.communicate(timeout=60)[1]


def answer(connection):
    response = connection.getresponse()
    found = Answer(response.status, response.headers, response.read())
    connection.close()
    return found


@contextmanager
def serving(*words, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = subprocess.Popen(command("serve", "--no-browser", *words), **pipes, **options)
    try:
        found = re.search(r"http://127\.0\.0\.1:(\d+)/\?token=([\w-]+)$", process.stdout.readline())
        assert found, process.stderr.read()
        server = Server(process, found[0], int(found[1]), found[2])
        yield server
        if process.poll() is None:
            told = server.stop()
            assert "Traceback" not in told, told
    finally:
        process.kill()
        process.wait()
