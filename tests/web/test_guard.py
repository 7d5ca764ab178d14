"""The real server, on a port of its own."""

import http.client
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import pytest


def ask(address, *, method="GET", path=None, **headers):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.hostname, parts.port)
    connection.request(method, path or parts.path, headers=headers)
    answer = connection.getresponse()
    answer.text = answer.read().decode()
    connection.close()
    return answer


def test_the_printed_address_opens_the_first_page_under_a_policy(workbench):
    answer = ask(workbench.address())
    assert answer.status == 200
    assert "All parts" in answer.text
    policy = answer.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    assert answer.headers["Cache-Control"] == "no-store"
    assert "Set-Cookie" not in answer.headers


@pytest.mark.parametrize("path", ["/", "//", "/static/workbench.js", "/%C3%BC/", "/" + "a" * 32 + "/"])
def test_nothing_is_served_without_the_token(workbench, path):
    answer = ask(workbench.address(), path=path)
    assert answer.status == 403
    assert urlsplit(workbench.address()).path not in answer.text


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "supplier.example"},
        {"Host": "127.0.0.1.supplier.example"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://supplier.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_another_host_or_origin_is_refused_even_with_the_token(workbench, headers):
    assert ask(workbench.address(), **headers).status == 403


def test_each_start_has_its_own_token(workbench, folder):
    from qualify.web.server import Workbench

    other = Workbench(folder)
    other_path = urlsplit(other.address()).path
    other.stop()
    assert ask(workbench.address(), path=other_path).status == 403


def test_the_address_that_a_browser_is_started_with_works_once(workbench):
    ticket = workbench.ticket_to(workbench.address())
    assert urlsplit(workbench.address()).path not in ticket
    assert ask(ticket).headers["Location"] == workbench.address()
    assert ask(ticket).status == 403


def test_the_command_prints_its_address_and_listens_on_loopback_alone(folder):
    import psutil

    command = [sys.executable, "-m", "qualify", "open", folder, "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().split()[-1]
            sockets = psutil.Process(process.pid).net_connections()
            assert [each.laddr.ip for each in sockets if each.status == "LISTEN"] == ["127.0.0.1"]
            assert ask(address).status == 200
        finally:
            process.terminate()


def test_a_port_in_use_and_a_wrong_path_are_bad_input(cli, folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("open", folder, "--no-browser", "--port", taken.getsockname()[1])
    assert run.status == 2
    assert "Give another" in run.err
    assert "no such folder or report" in cli("open", folder / "missing").err
    (folder / "book.xlsx").touch()
    assert "drop the file on the page" in cli("open", folder / "book.xlsx").err
