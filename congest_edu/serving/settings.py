"""Settings that every way of serving the course shares."""

import os
from pathlib import Path

# Tornado drops the connection, without a word, at a message of 10 MiB. Uploads travel as one message.
LARGEST_MESSAGE = 64 * 2**20


def use_own_template() -> None:
    """Let Jupyter find the Voilà template in this package, wherever the installer put the shared copy."""
    folders = [str(Path(__file__).parent / "share"), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, folders))
