"""Settings that every way of serving the course shares."""

import os
from pathlib import Path

# Tornado drops the connection, without a word, at a message of 10 MiB. Uploads travel as one message.
LARGEST_MESSAGE = 64 * 2**20


def use_own_template() -> None:
    """Let Jupyter find the Voilà template in this package, wherever the installer put the shared copy."""
    _search_first("JUPYTER_PATH", "share")


def use_own_lab_settings() -> None:
    """Keep JupyterLab from greeting a student with a question about its news."""
    _search_first("JUPYTER_CONFIG_PATH", "lab_settings")


def _search_first(variable: str, folder: str) -> None:
    folders = [str(Path(__file__).parent / folder), os.environ.get(variable)]
    os.environ[variable] = os.pathsep.join(filter(None, folders))
