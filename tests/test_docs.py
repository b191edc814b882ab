"""Runs the manual. In shown output, ... stands for any text."""

import doctest
import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

import earlyshare
from earlyshare.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.M | re.S)
EXAMPLES = [page for page in PAGES if re.search("```(console|pycon)", page.read_text("utf-8"))]


@pytest.fixture
def shell():
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    servers = []

    def run(command):
        if command.endswith("&"):
            quiet = {"stderr": subprocess.DEVNULL, "start_new_session": True}
            servers.append(subprocess.Popen(command[:-1], shell=True, env=environment, **quiet))
            return ""
        done = subprocess.run(command, shell=True, env=environment, capture_output=True, text=True)
        return done.stdout or done.stderr

    yield run
    for server in servers:
        os.killpg(server.pid, signal.SIGKILL)
        server.wait()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return str(server.getsockname()[1])


@pytest.mark.parametrize("page", EXAMPLES, ids=lambda page: page.stem)
def test_examples(page, shell):
    names, text = {}, page.read_text("utf-8").replace("8786", free_port())
    for language, title, body in BLOCK.findall(text):
        if title:
            Path(title).write_text(body)
        if language == "python":
            exec(body, names)
        elif language == "pycon":
            session = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(session).failed
        elif language == "sh":
            # The setting up that comes first has been done.
            for command in re.findall(r"&& (earlyshare .*)", body):
                printed = shell(command)
                assert "Certified" in printed
        elif language == "text" and page.name == "README.md":
            assert body == printed
        elif language == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.M):
                printed = shell(command)
                pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", shown)))
                assert re.fullmatch(pattern, printed, re.S), f"$ {command}\n{printed}"


def test_the_notebook_runs_and_shows_what_it_prints():
    def printed(notebook):
        outputs = (x for cell in notebook.cells for x in cell.get("outputs", []))
        return [x.get("text") or x["data"]["text/plain"] for x in outputs]

    notebook = nbformat.read(ROOT / "docs/next-paper.ipynb", as_version=4)
    shown = printed(notebook)
    assert shown and printed(nbclient.NotebookClient(notebook).execute()) == shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        headings = re.findall(r"^#+ (.*)", (page.parent / path).read_text("utf-8"), re.M)
        words = (re.sub(r"[^\w -]", "", heading.lower()) for heading in headings)
        assert anchor in ["", *(text.replace(" ", "-") for text in words)]


def test_the_reference_is_complete():
    api, commands = ((ROOT / f"docs/reference/{x}.md").read_text() for x in ("api", "commands"))
    assert [name for name in earlyshare.__all__ if f"`{name}" not in api] == []
    flags = {x for c in main.commands.values() for p in c.params for x in p.opts if "--" in x}
    assert [name for name in (*main.commands, *flags) if f"{name}" not in commands] == []
