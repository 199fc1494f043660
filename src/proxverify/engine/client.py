"""A job as Snakemake sees it: `python -I -S client.py SOCKET LOG`, with its order as input.

The fork server does the work, and ends it if this process ends. Without a server, this process
becomes the job. It starts hundreds of times, so its imports must be fast.
"""

import _socket
import marshal
import os
import sys


def main(address: str, log: str) -> int:
    server = _socket.socket(_socket.AF_UNIX)
    # The server's libraries were loaded for one thread.
    if not address or os.environ.get("OMP_NUM_THREADS", "1") != "1" or server.connect_ex(address):
        os.execv(sys.executable, [sys.executable, "-P", "-m", "proxverify.study.job", log])
    try:
        server.sendall(marshal.dumps((os.getcwd(), dict(os.environ), log, sys.stdin.read())))
        return server.recv(1)[0]
    except KeyboardInterrupt:
        server.settimeout(2)  # Ctrl-C has reached the job too; let it remove its partial files
        try:
            server.recv(1)
        finally:
            os._exit(130)
    except (OSError, IndexError):
        with open(log, "a", encoding="utf-8") as file:
            print("proxverify: error: the process that starts the jobs has ended", file=file)
        return 1


if __name__ == "__main__":
    os._exit(main(*sys.argv[1:]))
