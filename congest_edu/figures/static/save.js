// Saves a figure as SVG or PNG. It copies what the browser has laid out, so a table saves as well as a drawing.
(() => {
  if (window.congestEduSave) return;
  const SVG = "http://www.w3.org/2000/svg";
  const PADDING = 12;
  const PNG_SCALE = 3;
  const LONGEST_PNG_SIDE = 8000;

  function add(parent, name, attributes) {
    const node = parent.appendChild(document.createElementNS(SVG, name));
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    return node;
  }

  function addText(svg, text, box, style) {
    add(svg, "text", {
      x: box.left + box.width / 2, y: box.top + box.height / 2, fill: style.color,
      "text-anchor": "middle", "dominant-baseline": "central",
      "font-size": style.fontSize, "font-weight": style.fontWeight,
      "font-style": style.textTransform === "math-auto" ? "italic" : style.fontStyle,
    }).textContent = text;
  }

  // Words on one line go into one text element, so that spaces survive a change of font.
  function addLines(svg, node) {
    const range = document.createRange();
    const lines = [];
    for (const word of node.data.matchAll(/\S+/g)) {
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      const top = range.getBoundingClientRect().top;
      if (!lines.length || Math.abs(lines.at(-1).top - top) > 2) lines.push({ top, start: word.index });
      lines.at(-1).end = word.index + word[0].length;
    }
    for (const { start, end } of lines) {
      range.setStart(node, start);
      range.setEnd(node, end);
      addText(svg, range.toString(), range.getBoundingClientRect(), getComputedStyle(node.parentElement));
    }
  }

  function trace(svg, node) {
    if (node.nodeType === Node.TEXT_NODE) return addLines(svg, node);
    if (node.nodeType !== Node.ELEMENT_NODE || node.matches(".ce-save")) return;
    const box = node.getBoundingClientRect();
    const place = { x: box.left, y: box.top, width: box.width, height: box.height };
    const style = getComputedStyle(node);
    if (node instanceof SVGSVGElement) {
      const copy = svg.appendChild(node.cloneNode(true));
      for (const [key, value] of Object.entries(place)) copy.setAttribute(key, value);
      return;
    }
    if (style.backgroundColor !== "rgba(0, 0, 0, 0)") add(svg, "rect", { ...place, fill: style.backgroundColor });
    if (node.matches(".ce-marked, [aria-pressed=true]")) {
      add(svg, "rect", { ...place, fill: "none", stroke: style.color, "stroke-width": 2 });
    }
    if (node.matches("mfrac")) {
      const y = node.firstElementChild.getBoundingClientRect().bottom + 1;
      add(svg, "rect", { ...place, y, height: 1, fill: style.color });
    }
    if (node instanceof HTMLInputElement) addText(svg, node.value, box, style);
    for (const child of node.childNodes) trace(svg, child);
  }

  function toSvg(figure) {
    figure.classList.add("ce-unrolled");
    const box = figure.getBoundingClientRect();
    const width = Math.ceil(Math.max(box.width, figure.scrollWidth) + 2 * PADDING);
    const height = Math.ceil(box.height + 2 * PADDING);
    const corner = { x: box.left - PADDING, y: box.top - PADDING };
    const svg = add(document.createDocumentFragment(), "svg", {
      width, height, viewBox: `${corner.x} ${corner.y} ${width} ${height}`,
      "font-family": getComputedStyle(figure).fontFamily,
    });
    add(svg, "rect", { ...corner, width, height, fill: "#fff" });
    trace(svg, figure);
    figure.classList.remove("ce-unrolled");
    return new XMLSerializer().serializeToString(svg);
  }

  async function toPng(source) {
    const image = new Image();
    image.src = "data:image/svg+xml;charset=utf-8," + encodeURIComponent(source);
    await image.decode();
    const scale = Math.min(PNG_SCALE, LONGEST_PNG_SIDE / Math.max(image.width, image.height));
    const canvas = document.createElement("canvas");
    canvas.width = image.width * scale;
    canvas.height = image.height * scale;
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
  }

  window.congestEduSave = (name, blob) => {
    const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(blob) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  };

  document.addEventListener("click", async (event) => {
    const kind = event.target.dataset?.save;
    if (!kind) return;
    const figure = event.target.closest("figure");
    const title = figure.querySelector("figcaption").textContent.toLowerCase();
    const name = (title.match(/[\p{L}\p{N}]+/gu) ?? ["figure"]).join("-");
    const source = toSvg(figure);
    const blob = kind === "svg" ? new Blob([source], { type: "image/svg+xml" }) : await toPng(source);
    window.congestEduSave(`${name}.${kind}`, blob);
  });
})();
