"""The course's part of a JupyterHub configuration. Add your own authenticator, spawner and TLS."""

from importlib.resources import files

c = get_config()  # noqa: F821

# The notebooks of the installed package, which students can read but not change.
c.Spawner.notebook_dir = str(files("congest_edu") / "notebooks")
c.Spawner.default_url = "/voila/render/00_start.ipynb"
c.Spawner.environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
c.Spawner.http_timeout = 120  # a whole class may arrive at once
c.Spawner.args = [
    # Uploads travel as one websocket message.
    "--ServerApp.tornado_settings={'websocket_max_message_size': 67108864}",
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--MappingKernelManager.cull_connected=True",
]
