// Reads the data that page.py embeds.

function bytesOf(base64) {
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
}

function inflated(base64) {
  const stream = new Blob([bytesOf(base64)]).stream();
  return new Response(stream.pipeThrough(new DecompressionStream("deflate"))).json();
}

const embedded = JSON.parse(document.getElementById("data").textContent);
const data = typeof embedded === "string" ? await inflated(embedded) : embedded;
