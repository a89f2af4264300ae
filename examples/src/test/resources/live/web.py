"""A web server, and a client that keeps its connections open, for the tests on live ports."""
import http.client, http.server, os, random, socket, sys, time

BIG = random.Random(1).randbytes(4 << 20)


class Pages(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        user = self.headers.get("Authorization", "") + self.headers.get("Cookie", "")
        body, control = {
            "/big": (BIG, "no-store"),
            "/page": (BIG[:40_000], "max-age=600"),
            "/mine": (("for " + user).encode(), "private, max-age=600"),
            "/peer": (self.client_address[0].encode(), "no-store"),
        }.get(self.path, ((sys.argv[2] + "\n").encode(), "no-store"))
        print("asked", self.path, flush=True)
        self.send_response(200)
        self.send_header("Cache-Control", control)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Server(http.server.ThreadingHTTPServer):
    address_family = socket.AF_INET6
    request_queue_size = 64

    def server_bind(self):  # The inherited one looks up the host's name.
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.socket.bind(self.server_address)


def ask(connection):
    try:
        connection.request("GET", "/")
        return connection.getresponse().read().decode().strip()
    except OSError:
        return "lost"


def hold(host, count):
    """Asks on each connection, waits for the file 'again', and asks again on the same ones."""
    connections = [http.client.HTTPConnection(host, timeout=3) for _ in range(count)]
    print("before", *map(ask, connections), flush=True)
    deadline = time.time() + 60
    while not os.path.exists("again") and time.time() < deadline:
        time.sleep(0.05)
    print("after", *map(ask, connections), flush=True)


if sys.argv[1] == "serve":
    with open("big", "wb") as file:
        file.write(BIG)
    server = Server(("::", 80), Pages)
    print("Ready", flush=True)
    server.serve_forever()
else:
    hold(sys.argv[2], int(sys.argv[3]))
