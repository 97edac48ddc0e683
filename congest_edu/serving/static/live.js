// A live page: puts outputs in their places, and tells the reader when the kernel behind them has gone.
// The root element's data-state is "loading", "live" or "stopped".
window.voila_heartbeat = () => {}; // Voilà calls this while a slow cell runs.

window.coursePage = (() => {
  const CHECK_EVERY_MS = 5000;
  const REASONS = {
    ended: "This page has gone to sleep, so its controls no longer answer.",
    died: "The Python process behind this page has stopped, so its controls no longer answer.",
    unreachable: "The server cannot be reached, so the controls do not answer. Reload once it is back.",
    failed: "The pictures and exercises could not start.",
  };
  const root = document.documentElement;
  const notice = document.querySelector(".ce-page-notice");
  let config = null;
  let stoppedFor = null;
  let released = false;
  let lastCheck = 0;

  notice.querySelector("button").addEventListener("click", () => location.reload());
  // A page restored by the Back button has lost its kernel.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
  // Without a kernel, the server broke off before it could start one.
  addEventListener("load", () => config || stop("failed"));

  const kernel = () => window.jupyterapp?.widgetManager?.kernel;
  const xsrf = () => document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "";

  function stop(reason) {
    if (stoppedFor && stoppedFor !== "unreachable") return;
    stoppedFor = reason;
    root.dataset.state = "stopped";
    notice.hidden = false;
    notice.firstElementChild.textContent = REASONS[reason];
    setInert(true);
  }

  function resume() {
    stoppedFor = null;
    root.dataset.state = "live";
    notice.hidden = true;
    setInert(false);
  }

  function setInert(inert) {
    for (const widget of document.querySelectorAll(".ce-page-widget")) widget.inert = inert;
  }

  // The server takes a POST only with this cookie echoed in it. Voilà sets none, so its kernels would outlive their pages.
  function ensureXsrfCookie() {
    if (xsrf()) return;
    const digits = [...crypto.getRandomValues(new Uint8Array(32))].map((byte) => (byte % 16).toString(16));
    document.cookie = `_xsrf=${digits.join("")}; path=${config.baseUrl}; SameSite=Lax`;
  }

  function release() {
    if (released) return;
    released = true;
    const form = new FormData();
    form.append("_xsrf", xsrf());
    navigator.sendBeacon(`${config.baseUrl}voila/api/shutdown/${config.kernelId}`, form);
  }

  // A culled kernel leaves its websocket open, so the server has to be asked.
  async function check() {
    if ((stoppedFor && stoppedFor !== "unreachable") || Date.now() - lastCheck < 1000) return;
    lastCheck = Date.now();
    const address = `${config.baseUrl}api/kernels/${config.kernelId}?no_track_activity=1`;
    const reply = await fetch(address, { cache: "no-store", headers: { "X-XSRFToken": xsrf() } }).catch(() => null);
    if (!reply || reply.status >= 500) {
      if (!released) stop("unreachable");
    } else if (!reply.ok) stop("ended");
    else if (stoppedFor === "unreachable" && kernel()) {
      if (kernel().connectionStatus === "connected") resume();
      else if (kernel().connectionStatus === "disconnected") kernel().reconnect();
    }
  }

  function whenTrue(condition, then) {
    if (condition()) then();
    else setTimeout(whenTrue, 25, condition, then);
  }

  function onStatus(_, status) {
    // A restarted kernel is empty: it knows none of this page's widgets.
    if (!["autorestarting", "restarting", "dead"].includes(status) || released) return;
    stop("died");
    release();
  }

  function allDrawn() {
    const drawn = (widget) => widget.querySelector(".lm-Widget .lm-Widget > *, .jupyter-widgets");
    return [...document.querySelectorAll(".ce-page-widget")].every(drawn);
  }

  function watchKernel() {
    config = JSON.parse(document.getElementById("jupyter-config-data").textContent);
    ensureXsrfCookie();
    setInterval(() => document.hidden || check(), CHECK_EVERY_MS);
    document.addEventListener("visibilitychange", () => document.hidden || released || check());
    // Voilà ends the kernel on beforeunload, but only once it has loaded, and phones never send that event.
    addEventListener("beforeunload", () => (released ||= Boolean(kernel())));
    addEventListener("pagehide", release);
    whenTrue(kernel, () => {
      kernel().statusChanged.connect(onStatus);
      whenTrue(allDrawn, () => stoppedFor || resume());
    });
  }

  function placeOutputs() {
    const outputs = document.querySelector("template[data-cell]");
    document.getElementById(outputs.dataset.cell).append(outputs.content);
    outputs.remove();
  }

  return { watchKernel, placeOutputs };
})();
