// The browser's half of a surface: patches in the HTML that Python sends, and reports what the reader does.
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const NOTICEABLE_MS = 300;
const beingTyped = new WeakSet();

// Patching, unlike replacing, keeps the focus, a drag in progress, scroll positions and opened folds.
function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeName !== fresh.nodeName || old.type !== fresh.type) return old.replaceWith(fresh);
  if (old.nodeType !== Node.ELEMENT_NODE) return void (old.data = fresh.data);
  if (old.matches(".ce-drawing[role=img], math")) return old.replaceWith(fresh);
  for (const name of old.getAttributeNames()) {
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (name !== "open" && old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patchChildren(old, fresh);
}

function patchChildren(old, fresh) {
  const before = [...old.childNodes];
  const after = [...fresh.childNodes];
  after.forEach((node, index) => (index < before.length ? patch(before[index], node) : old.append(node)));
  for (const node of before.slice(after.length)) node.remove();
}

// Fields keep what the reader did to them; once Python has caught up, its values rule (after a reset, say).
function adoptValues(root) {
  for (const option of root.querySelectorAll("option")) option.selected = option.defaultSelected;
  for (const field of root.querySelectorAll("input:not([type=file]), textarea")) {
    if (beingTyped.has(field)) continue;
    if (field.matches("[type=radio], [type=checkbox]")) {
      if (field.dataset.name) field.checked = field.defaultChecked;
    } else if (field.value !== field.defaultValue) {
      field.value = field.defaultValue;
      if (field.dataset.cell && field === document.activeElement) field.select();
    }
  }
}

const cellOf = (element) => element.dataset.cell.split(",").map(Number);

function moveInGrid(event) {
  const field = event.target;
  const isInput = field.matches("input");
  const step = isInput && event.key === "Enter" ? ARROWS.ArrowDown : ARROWS[event.key];
  if (!step) return;
  const caretCanMove = step[1] < 0 ? field.selectionStart > 0 : field.selectionEnd < field.value.length;
  if (isInput && step[1] && caretCanMove) return;
  const [i, j] = cellOf(field);
  const next = field.closest("table").querySelector(`[data-cell="${i + step[0]},${j + step[1]}"]`);
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select?.();
}

function render({ model, el }) {
  const view = Math.random().toString(36).slice(2);
  let sent = 0;
  let awaited = null;
  let queue = [];
  let slowTimer;

  // Only a wait long enough to notice is shown. A delayed CSS transition would cost every move a frame.
  function setBusy(busy) {
    el.toggleAttribute("data-busy", busy);
    if (busy) return void (slowTimer ??= setTimeout(() => el.toggleAttribute("data-slow", true), NOTICEABLE_MS));
    slowTimer = clearTimeout(slowTimer);
    el.toggleAttribute("data-slow", false);
  }

  function flush() {
    setBusy(Boolean(awaited || queue.length));
    if (awaited || !queue.length) return;
    const buffers = [];
    for (const file of queue.flatMap((event) => event.files ?? [])) file.buffer = buffers.push(file.buffer) - 1;
    awaited = `${view}:${++sent}`;
    model.send({ token: awaited, events: queue }, undefined, buffers);
    queue = [];
  }

  function report(event, { replaces = false } = {}) {
    if (replaces && queue.at(-1)?.name === event.name) queue.pop();
    queue.push(event);
    flush();
  }

  function draw() {
    const { html, token } = model.get("frame");
    if (awaited && token === awaited) {
      awaited = null;
      setBusy(false);
    }
    flush();
    const template = document.createElement("template");
    template.innerHTML = html;
    patchChildren(el, template.content);
    if (!awaited) adoptValues(el);
  }

  // A message past the connection's limit would vanish without a word, so its size is checked here.
  function isTooLarge(element, bytes) {
    if (!(bytes > Number(element.dataset.mostBytes))) return false;
    report({ name: "too-large", value: bytes });
    return true;
  }

  async function upload(field) {
    const chosen = [...field.files];
    field.value = "";
    if (!chosen.length || isTooLarge(field, chosen.reduce((sum, file) => sum + file.size, 0))) return;
    setBusy(true);
    try {
      const files = await Promise.all(chosen.map(async (file) => ({ name: file.name, buffer: await file.arrayBuffer() })));
      report({ name: field.dataset.name, files });
    } catch {
      report({ name: "unreadable", value: chosen.map((file) => file.name).join(", ") });
    }
  }

  el.addEventListener("input", ({ target }) => {
    if (target.type === "range") report({ name: target.dataset.name, value: target.value }, { replaces: true });
    else if (target.matches("textarea, input:not([type]), input[type=text]")) beingTyped.add(target);
  });
  el.addEventListener("change", ({ target }) => {
    const { name, cell } = target.dataset;
    if (!name || target.type === "range") return;
    if (target.type === "file") return upload(target);
    beingTyped.delete(target);
    const value = target.type === "checkbox" ? target.checked : target.value;
    report({ name, value: cell ? { cell: cellOf(target), text: value } : value });
  });
  el.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-name]:not([aria-disabled=true])");
    if (button) report({ name: button.dataset.name, value: button.dataset.cell ? cellOf(button) : button.value });
  });
  el.addEventListener("submit", (event) => {
    event.preventDefault();
    const form = event.target;
    const value = Object.fromEntries(new FormData(form));
    if (isTooLarge(form, new Blob([JSON.stringify(value)]).size)) return;
    for (const field of form.elements) beingTyped.delete(field);
    report({ name: form.dataset.name, value });
  });
  el.addEventListener("toggle", ({ target }) => {
    if (target.dataset.name) report({ name: target.dataset.name, value: target.open });
  }, true);
  el.addEventListener("keydown", (event) => {
    // JupyterLab would otherwise take these keys as commands.
    if (event.target.matches("input, textarea, select, button, summary")) event.stopPropagation();
    if (event.target.dataset.cell) moveInGrid(event);
  });
  el.dataset.lmSuppressShortcuts = "true";

  const download = (message, buffers) => window.congestEduSave(message.download, new Blob(buffers));
  model.on("change:frame", draw);
  model.on("msg:custom", download);
  draw();
  return () => {
    model.off("change:frame", draw);
    model.off("msg:custom", download);
  };
}

export default { render };
