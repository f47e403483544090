import contextlib
import io
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import mga
from mga._cli import main

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and terminals")


def python(*words, env=(), **streams):
    """A Python process that imports the mga under test."""
    env = os.environ | {"PYTHONPATH": str(Path(mga.__file__).parents[1])} | dict(env)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.Popen([sys.executable, *words], env=env, **streams)


def test_info_and_version(command):
    assert command.json("info") == mga.info()
    assert re.search(rf"^backend +{mga.info()['backend']}$", command("info").out, re.MULTILINE)
    assert command("--version") == (0, f"mga {mga.__version__}\n", "")


@pytest.mark.parametrize(
    "name",
    ["solve", "check", "evaluate", "compare", "promise", "template", "generate", "bench", "info"],
)
def test_help(command, name):
    status, out, _ = command(name, "--help")
    assert status == 0
    assert out.startswith(f"usage: mga {name}")
    assert name in command().out


def test_thousands_of_jobs_fit_on_a_screen(command):
    command("generate", 5000, 2, "--due-dates", "tight", "--output", "large.csv")
    lines = command("evaluate", "large.csv").out.splitlines()
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 80
    assert "… 4,975 more …" in " ".join(lines)


def test_names_cannot_steer_the_terminal(command):
    Path("shop.csv").write_text("job,Cut\x1b[2J,Sew\n[red],3,2\n\x1b[31mB,1,4\n")
    _, out, err = command("evaluate", "shop.csv")
    assert "[red], \\x1b[31mB" in out
    assert "\x1b" not in out + err


def test_a_terminal_without_unicode(command, monkeypatch):
    Path("shop.csv").write_text("job,Cut,Sew\nGröße,3,2\n订单,1,4\n", encoding="utf-8")
    screen = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", screen)
        patch.setattr(sys, "stderr", screen)
        assert main(["evaluate", "shop.csv"]) == 0
    assert b"2 jobs x 2 machines" in screen.buffer.getvalue()
    assert rb"Gr\xf6\xdfe, \u8ba2\u5355" in screen.buffer.getvalue()


@pytest.mark.filterwarnings("default")
def test_letters_that_no_font_has_get_one_note(command):
    pytest.importorskip("matplotlib")
    Path("shop.csv").write_text("job,Cut,Sew\n\U00012000\U00012001,3,2\nB,1,4\n", encoding="utf-8")
    assert command("evaluate", "shop.csv", "--gantt", "plan.png").err.count("font") == 1


@pytest.mark.usefixtures("command")
def test_a_plain_run_loads_nothing_heavy():
    heavy = "{'matplotlib', 'rich', 'xlsxwriter', 'pandas', 'python_calamine'}"
    script = (
        "import sys, mga, mga._cli; mga.plot.gantt;"
        "status = mga._cli.main('solve shop.csv -o plan.csv --gantt plan.html'.split());"
        f"sys.exit(status or ' '.join({heavy} & set(sys.modules)) or 0)"
    )
    child = python("-c", script)
    err = child.communicate(timeout=60)[1]
    assert child.returncode == 0, err


@posix_only
@pytest.mark.usefixtures("command")
def test_a_closed_pipe_is_quiet_and_the_files_are_still_written():
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    child = python("-m", "mga", "solve", "shop.csv", "-o", "plan.json", stdout=writing_end)
    os.close(writing_end)
    err = child.communicate(timeout=60)[1].decode()
    assert (child.returncode, err.splitlines()[1:]) == (141, ["Wrote plan.json"])
    assert mga.read_result("plan.json").value == 21


@posix_only
@pytest.mark.usefixtures("command")
def test_progress_on_a_terminal_and_ctrl_c():
    screen, terminal = os.openpty()
    # A test run in the background would hand down a SIGINT that is ignored.
    script = (
        "import signal, sys, mga._cli; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "sys.exit(mga._cli.main('solve ta081 --time-limit 30 --json -o plan.json'.split()))"
    )
    child = python("-c", script, env={"TERM": "xterm", "COLUMNS": "80"}, stderr=terminal)
    os.close(terminal)
    with open(screen, "rb", buffering=0) as shown:
        text = b""
        while not re.search(rb"best total flowtime \d{3},\d{3}", text):
            text += (chunk := shown.read(4096))
            assert chunk, text
        child.send_signal(signal.SIGINT)
        # A terminal that nobody reads fills up. Linux ends it with an error, and macOS with EOF.
        with contextlib.suppress(OSError):
            shown.read()
    answer = json.loads(child.communicate(timeout=60)[0])
    assert (child.returncode, answer["stop_reason"]) == (130, "interrupted")
    assert answer["value"] == mga.evaluate(mga.taillard("ta081"), answer["sequence"])
    assert mga.read_result("plan.json").value == answer["value"]
