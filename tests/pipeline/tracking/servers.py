"""Real servers on loopback: MLflow, PostgreSQL, and a proxy that makes MLflow misbehave."""

import http.client
import importlib.util
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from pipeline.tracking.location import locate
from pipeline.tracking.process import SETTINGS

OFFLINE = {name: SETTINGS[name] for name in SETTINGS if re.search("TELEMETRY|CATALOG|JOB", name)}
PASSWORD = "s3cret@/#"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=180, pause=0.1):
    """Poll until ``condition()`` is true. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(pause)
    return result


def answers(uri):
    with suppress(OSError), urllib.request.urlopen(f"{uri}/health", timeout=5):
        return True
    return False


class LoginListener(ThreadingHTTPServer):
    """A server that refuses every request, and notes the ``Authorization`` that came with it."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.logins.append(self.headers["Authorization"])
            self.rfile.read(int(self.headers["Content-Length"] or 0))
            self.send_error(401)

        do_POST = do_PUT = do_GET

        def log_message(self, *_):
            pass

    def __init__(self):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.uri, self.logins, self.connections = f"http://127.0.0.1:{self.server_port}", [], 0
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def verify_request(self, *_):
        self.connections += 1
        return True

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()


class MlflowServer:
    """``mlflow server`` with its files in ``folder``; it can be stopped and started again."""

    def __init__(self, folder, backend=None, options=(), program=None):
        self.folder, self.options = folder, options
        self.program = [program] if program else [sys.executable, "-m", "mlflow"]
        self.backend = locate(backend, folder).uri if backend else f"sqlite:///{folder}/server.db"
        self.port = free_port()
        self.uri = f"http://127.0.0.1:{self.port}"
        self.process = None

    def start(self):
        command = [*self.program, "server", "--workers", "1", *self.options]
        command += ["--port", str(self.port), "--backend-store-uri", self.backend]
        path = os.pathsep.join([os.path.dirname(command[0]), os.environ["PATH"]])  # for gunicorn
        with (self.folder / "server.log").open("a") as log:
            self.process = subprocess.Popen(
                command,
                cwd=self.folder,
                env={**os.environ, **OFFLINE, "PATH": path},
                stdout=log,
                stderr=log,
                process_group=0,
            )
        wait_until(lambda: self.process.poll() is not None or answers(self.uri))
        assert self.process.poll() is None, (self.folder / "server.log").read_text()

    def stop(self):
        """Kill the server, in the middle of whatever it is doing."""
        if self.process and self.process.returncode is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            wait_until(lambda: not answers(self.uri))

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *error):
        self.stop()


def postgres_binaries():
    """The folder of PostgreSQL's server programs, or None."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=0
    )
    return Path(found).resolve().parent if found else None


def has_postgres():
    return bool(postgres_binaries() and importlib.util.find_spec("psycopg2"))


@contextmanager
def postgres():
    """Run a new PostgreSQL server, and yield its address. It asks for `PASSWORD`."""
    binaries, port = postgres_binaries(), free_port()
    user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
    with tempfile.TemporaryDirectory() as data:
        if user:
            shutil.chown(data, user)
        (secret := Path(data, "password")).write_text(PASSWORD)
        quiet = {"user": user, "cwd": data, "stdout": subprocess.DEVNULL}
        setup = ["-D", f"{data}/db", "-U", "mlflow", "-E", "UTF8", "--locale=C", "--no-sync"]
        setup += ["-A", "scram-sha-256", "--pwfile", secret]
        subprocess.run([binaries / "initdb", *setup], check=True, **quiet)
        address = ["-h", "127.0.0.1", "-p", str(port)]
        command = [binaries / "postgres", "-D", f"{data}/db", "-k", "", *address]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL, **quiet) as server:
            try:
                wait_until(lambda: subprocess.call([binaries / "pg_isready", "-q", *address]) == 0)
                yield f"postgresql://mlflow:{PASSWORD}@127.0.0.1:{port}"
            finally:
                server.send_signal(signal.SIGINT)


def run_sql(uri, statement):
    """The rows of one statement, if any, in the database that ``tracking.uri`` names."""
    import sqlalchemy

    engine = sqlalchemy.create_engine(locate(uri, Path()).uri, poolclass=sqlalchemy.NullPool)
    with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        result = connection.exec_driver_sql(statement)
        return result.all() if result.returns_rows else None


def new_database(address, name):
    run_sql(f"{address}/postgres", f"CREATE DATABASE {name}")
    return f"{address}/{name}"


class Proxy(ThreadingHTTPServer):
    """Passes requests on to an `MlflowServer`, unless ``fault(method, path)`` says otherwise.

    The fault may sleep, and returns None, "lose" (the server acts but its response never arrives),
    or an HTTP status to answer with in the server's place.
    """

    def __init__(self, server):
        super().__init__(("127.0.0.1", 0), _Forward)
        self.target = server.port
        self.uri = f"http://127.0.0.1:{self.server_port}"
        self.fault = lambda method, path: None
        self.requests = []  # (method, path, Authorization header)
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def __exit__(self, *error):
        self.shutdown()
        self.socket.close()

    def handle_error(self, request, client_address):
        """Clients hang up here by design."""


class _Forward(BaseHTTPRequestHandler):
    def forward(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append((self.command, self.path, self.headers.get("Authorization")))
        fault = self.server.fault(self.command, self.path)
        if isinstance(fault, int):
            self.send_error(fault)
            return
        target = http.client.HTTPConnection("127.0.0.1", self.server.target)
        target.request(self.command, self.path, body, dict(self.headers))
        response = target.getresponse()
        content = response.read()
        target.close()
        if fault != "lose":
            self.send_response(response.status)
            self.send_header("Content-Type", response.getheader("Content-Type", "text/plain"))
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

    do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = forward

    def log_message(self, *message):
        """Stay quiet."""
