// Saves a figure as a file for a slide or a paper.

const PNG_SCALE = 3;
const NOT_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]/gu;

function standalone(plot) {
  const copy = plot.querySelector("svg").cloneNode(true);
  const canvas = plot.querySelector("canvas");
  if (canvas) {
    const { offsetLeft: x, offsetTop: y, offsetWidth: width, offsetHeight: height } = canvas;
    const image = svg("image", { x, y, width, height });
    image.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", canvas.toDataURL());
    copy.prepend(image);
  }
  copy.prepend(box(0, 0, "100%", "100%", "#fff"));
  const source = new XMLSerializer().serializeToString(copy).replace(NOT_XML, "\ufffd");
  return new Blob([source], { type: "image/svg+xml" });
}

async function rasterised(drawing) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(drawing) });
  await image.decode();
  const [width, height] = [image.width * PNG_SCALE, image.height * PNG_SCALE];
  const canvas = html("canvas", { width, height });
  canvas.getContext("2d").drawImage(image, 0, 0, width, height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

const download = (blob, name) =>
  html("a", { href: URL.createObjectURL(blob), download: name }).click();

const saveButtons = (plot, name) => [
  button("PNG", "Save as a picture", async () =>
    download(await rasterised(standalone(plot)), `${name}.png`),
  ),
  button("SVG", "Save as a drawing", () => download(standalone(plot), `${name}.svg`)),
];
