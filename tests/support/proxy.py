"""A real nginx on the loopback address."""

import socket
import subprocess
from contextlib import contextmanager, suppress

from tests.support import require, wait_for

SETTINGS = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
    access_log off;
    client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .;
    uwsgi_temp_path .; scgi_temp_path .;
    server {{ listen 127.0.0.1:{port}; {locations} }}
}}
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def nginx(folder, port, locations):
    def is_listening():
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    require("/usr/sbin/nginx")
    (folder / "nginx.conf").write_text(SETTINGS.format(port=port, locations=locations))
    command = ["/usr/sbin/nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
    with subprocess.Popen(command) as process:
        try:
            wait_for(is_listening, what="nginx")
            yield
        finally:
            process.terminate()
