"""The manual's engine, installed as a package of its own."""

import tomllib

from tests.support.bot import Bot
from tests.test_manual import ROOT, blocks


def install(folder):
    """Lay it out as pip would, with no network."""
    page = ROOT / "docs/engines.md"
    project = tomllib.loads(blocks(page, "toml")[0])["project"]
    record = folder / f"{project['name']}-{project['version']}.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n")
    points = [
        f"[{group}]\n{name} = {target}\n"
        for group, some in project["entry-points"].items()
        for name, target in some.items()
    ]
    (record / "entry_points.txt").write_text("".join(points))
    (folder / "matches.py").write_text(blocks(page, "python")[0])
    return blocks(page, "text")[0].splitlines()


def test_an_outside_engine_is_played_in_chat(own_slack, tmp_path):
    messages = install(tmp_path / "site")
    with Bot(own_slack, tmp_path, PYTHONPATH=str(tmp_path / "site")):
        channel = own_slack.channel()
        for message in messages:
            channel.ask(message)
        for left in (8, 4):
            channel.read_until(f"{left} left.")
            channel.type("> 1")
        channel.read_until("hard bot wins.")
