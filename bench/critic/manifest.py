"""The record of how each stored critic was made, and of what it earns."""

import hashlib
import json

from mga._search.critic.trained import FOLDER

PATH = FOLDER / "manifest.json"
VERSION = 1


def note(name: str, **facts: object) -> None:
    critics = json.loads(PATH.read_text())["critics"] if PATH.exists() else {}
    digest = hashlib.sha256((FOLDER / f"{name}.npy").read_bytes()).hexdigest()
    critics[name] = critics.get(name, {}) | facts | {"sha256": digest}
    PATH.write_text(json.dumps({"version": VERSION, "critics": critics}, indent=2) + "\n")
