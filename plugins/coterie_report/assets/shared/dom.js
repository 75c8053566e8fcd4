// Builds elements. Strings only ever become text nodes, so no user's text is read as markup.

const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value != null) element.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child != null) element.append(child);
  return element;
}

/** An attribute whose value is a function listens for the event of that name. */
const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const button = (label, title, click) => html("button", { type: "button", title, click }, label);

const swatch = (colour) => html("span", { class: "swatch", style: `background:${colour}` });
