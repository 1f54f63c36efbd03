import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlencode

import psutil

from wfst_tts.server.requests import MOST_BODY_BYTES

SPEECH = "/v1/audio/speech"
# So much audio that it cannot fit in a connection's buffers: the request lasts until it is read or dropped.
ENDLESS = "/process?" + urlencode(
    {
        "INPUT_TYPE": "SSML",
        "AUDIO": "WAVE_STREAM",
        "INPUT_TEXT": "<speak>" + 'Go. <break time="30s"/>' * 100 + "</speak>",
    }
)


def request(text, **fields):
    return {"model": "tts-1", "voice": "default", "input": text, "response_format": "pcm"} | fields


def test_it_listens_on_loopback_alone(server):
    listening = [c for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"]
    assert {tuple(connection.laddr) for connection in listening} == {
        ("127.0.0.1", server.port),
        ("127.0.0.1", server.wyoming_port),
    }


def test_health(server):
    assert server.ask("/health")[::2] == (200, b'{"status":"ok"}')


def test_only_named_origins_are_allowed(server, serve, small_path):
    allowing = serve("--voice", small_path, "--allow-origin", "HTTP://Chat.example:80/")

    def allowed(server, origin):
        """What the preflight, the speech and an error each tell the browser."""
        asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
        answers = [
            server.ask(SPEECH, method="OPTIONS", headers={"Origin": origin} | asking),
            server.ask(SPEECH, request("Hello."), headers={"Origin": origin}),
            server.ask(SPEECH, request(""), headers={"Origin": origin}),
        ]
        return {headers["access-control-allow-origin"] for _, headers, _ in answers}

    assert allowed(allowing, "http://chat.example") == {"http://chat.example"}
    assert allowed(allowing, "http://chat.example.net") == allowed(server, "http://chat.example") == {None}


def test_pages_of_other_origins_are_refused_whatever_host_they_name(server):
    def statuses(origin, host=f"127.0.0.1:{server.port}"):
        headers = {"Host": host, "Content-Type": "text/plain"} | ({"Origin": origin} if origin else {})
        asked = (SPEECH, request("Hi.")), ("/explain", {"text": "Hi."}), ("/process?INPUT_TEXT=Hi", None)
        return {server.ask(path, body, headers=headers)[0] for path, body in asked}

    rebound = f"rebound.example:{server.port}"
    for origin in "http://chat.example", "null", f"http://localhost:{server.port + 1}", f"http://{rebound}":
        assert statuses(origin) == statuses(origin, rebound) == {403}
    assert statuses(server.url) == statuses(f"http://localhost:{server.port}") == {200}
    assert statuses("http://localhost:8080", "localhost:8080") == {200}  # through a tunnel
    assert statuses(None, rebound) == {200}


def test_a_large_body_is_refused_before_it_is_sent_or_as_it_comes(server):
    with socket.create_connection((server.host, server.port)) as connection:
        connection.sendall(f"POST {SPEECH} HTTP/1.1\r\nHost: x\r\nContent-Length: {10**10}\r\n\r\n".encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")
    assert server.ask(SPEECH, iter([b" " * MOST_BODY_BYTES, b" "]))[0] == 413


def test_a_full_queue_refuses_and_a_hang_up_frees_its_place(serve, small_path):
    server = serve("--voice", small_path, "--queue", 2)
    held = [server.open(ENDLESS) for _ in range(2)]
    responses = [connection.getresponse() for connection in held]
    assert [response.read(4) for response in responses] == [b"RIFF"] * 2  # so it streams
    status, headers, _ = server.ask(SPEECH, request("Hello."))
    assert (status, headers["retry-after"]) == (503, "1") and server.ask("/voices")[0] == 200

    held[0].close()
    assert server.answers_at_last(SPEECH, request("Hello."))
    assert server.stop() == "" and server.process.returncode == 130  # though a response is unfinished
    held[1].close()


def test_clients_that_hang_up_harm_no_others(serve, small_path, small_voice):
    server = serve("--voice", small_path)
    texts = [f"Gate {number} is open." for number in range(12)]
    expected = [small_voice.say(text).samples.tobytes() for text in texts]

    def client(number):
        if number % 4:
            return server.ask(SPEECH, request(texts[number % 12]))[2] == expected[number % 12]
        format = ("mp3", "flac", "opus")[number % 3]
        with closing(server.open(SPEECH, request(" ".join(texts), response_format=format))) as connection:
            return number % 8 == 0 or bool(connection.getresponse().read(10))

    with ThreadPoolExecutor(16) as clients:
        assert all(clients.map(client, range(160)))
    assert server.stop() == ""


def test_it_refuses_to_start_wrongly(command, small_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, error = command("serve", "--port", taken.getsockname()[1])
        assert status == 1 and "Address already in use; choose another --host or --port" in error
        status, _, error = command("serve", "--port", 0, "--wyoming", taken.getsockname()[1])
        assert status == 1 and "choose another --host or --wyoming" in error
    for arguments in (["--alias", "alloy=nobody"], ["--voice", small_path], ["--allow-origin", "localhost"]):
        assert command("serve", "--port", 0, "--voice", small_path, *arguments)[0] == 2
