"""The manual must keep up with the program."""

import re
import shlex

import pytest

from engine.cli.arguments import command_parser
from gui.widgets.help import slug
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((.*?)\)", page.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            assert anchor in map(slug, re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)), link


def test_the_example_commands_parse():
    text = "\n".join(page.read_text("utf-8") for page in PAGES).replace("\\\n", " ")
    examples = re.findall(r"^survival-workbench ((?:analyze|simulate) [^\[\n]*)$", text, re.MULTILINE)
    assert len(examples) >= 5
    for example in examples:
        command_parser().parse_args(shlex.split(example))


@pytest.mark.parametrize("command", ["analyze", "simulate"])
def test_every_option_is_described(command, capsys):
    with pytest.raises(SystemExit):
        command_parser().parse_args([command, "--help"])
    options = set(re.findall(r"--[a-z-]+", capsys.readouterr().out)) - {"--help"}
    assert options <= set(re.findall(r"--[a-z-]+", (ROOT / "docs/command-line.md").read_text("utf-8")))
