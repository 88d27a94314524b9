"""JupyterLab on loopback, with none of the user's own settings."""

import json
import os
import secrets
import signal
import socket
import subprocess
import time
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.request import ProxyHandler, build_opener

DIRECT = build_opener(ProxyHandler({}))


@dataclass(frozen=True)
class Server:
    address: str
    token: str

    def url(self, path):
        return f"{self.address}/{path}?token={self.token}"

    def get(self, path):
        return DIRECT.open(self.url(path), timeout=60)


@contextmanager
def served(command, folder, home):
    """Run `command`, which starts JupyterLab, with its options given through a config file."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = Server(f"http://127.0.0.1:{port}", secrets.token_hex())
    config = {
        "ServerApp": {"ip": "127.0.0.1", "port": port, "port_retries": 0, "allow_root": True},
        "IdentityProvider": {"token": server.token},
        "LabApp": {
            "open_browser": False,
            "expose_app_in_browser": True,
            "extension_manager": "readonly",
            "news_url": None,
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        },
    }
    (home / ".jupyter").mkdir(parents=True, exist_ok=True)
    (home / ".jupyter/jupyter_server_config.json").write_text(json.dumps(config))
    environment = {k: v for k, v in os.environ.items() if not k.startswith("JUPYTER")}
    log = home / "server.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            command, cwd=folder, env=environment | {"HOME": str(home)}, stdout=output, stderr=output
        )
    try:
        _wait_for(server, process, log)
        yield server
    finally:
        process.send_signal(signal.SIGTERM)
        process.wait(60)


def _wait_for(server, process, log):
    for _ in range(600):
        assert process.poll() is None, log.read_text()
        try:
            server.get("api/status").close()
            return
        except OSError:
            time.sleep(0.2)
    raise TimeoutError(log.read_text())
