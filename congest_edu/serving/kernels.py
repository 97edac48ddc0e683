"""The kernels behind pages: how they start, and when they are ended."""

import sys
import time
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import Float

# The problems are small and the students many: a pool of BLAS threads in each kernel only gets in the way.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# ipykernel loads a debugger if it can. A page has no use for it, and starts sooner and smaller without.
LAUNCH_WITHOUT_DEBUGGER = "import sys; sys.modules['debugpy'] = None; import ipykernel.kernelapp as app; app.main()"


class PageKernelSpecs(KernelSpecManager):
    """Offers one kernel, this interpreter, whatever kernels the user has installed."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {NATIVE_KERNEL_NAME: ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launch = [sys.executable, "-P", "-c", LAUNCH_WITHOUT_DEBUGGER, "-f", "{connection_file}"]
        # Below CRITICAL, a kernel logs the interrupt that precedes its own shutdown as an error.
        options = ["--HistoryManager.enabled=False", "--IPKernelApp.log_level=CRITICAL"]
        return KernelSpec(argv=launch + options, env=ONE_THREAD, display_name="Python 3", language="python")


class LabKernelSpecs(KernelSpecManager):
    """The user's kernels, with the one that the notebooks name pointing at this interpreter."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        if kernel_name != NATIVE_KERNEL_NAME:
            return super().get_kernel_spec(kernel_name)
        from ipykernel.kernelspec import RESOURCES, get_kernel_dict

        quiet = get_kernel_dict(extra_arguments=["--IPKernelApp.log_level=ERROR"])
        return KernelSpec(resource_dir=RESOURCES, env=ONE_THREAD, **quiet)


class PageKernels(AsyncMappingKernelManager):
    """Culls idle kernels as usual, and much sooner those whose page vanished without a goodbye."""

    abandoned_timeout = Float(120, config=True, help="Seconds that a kernel may live with no page connected to it.")

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._alone_since: dict[str, float] = {}

    async def cull_kernels(self) -> None:
        now = time.monotonic()
        self._alone_since = {
            kernel_id: self._alone_since.get(kernel_id, now)
            for kernel_id in self.list_kernel_ids()
            if not self.kernel_model(kernel_id)["connections"]
        }
        await super().cull_kernels()

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id not in self:
            return
        now = time.monotonic()
        alone = now - self._alone_since.get(kernel_id, now)
        # A page that is still loading on a crowded server has not connected yet, but its kernel is at work.
        last_activity = datetime.fromisoformat(self.kernel_model(kernel_id)["last_activity"])
        quiet = (datetime.now(UTC) - last_activity).total_seconds()
        if min(alone, quiet) > self.abandoned_timeout:
            await self.shutdown_kernel(kernel_id)
        else:
            await super().cull_kernel_if_idle(kernel_id)
