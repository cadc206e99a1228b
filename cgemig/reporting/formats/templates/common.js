// What the page's scripts share.

const PAPER = 955; // pixels across A4, within the margins and at the zoom of report.css
const readJson = (id) => JSON.parse(document.getElementById(id).textContent);
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const textsOf = (parent, selector) => [...parent.querySelectorAll(selector)].map((own) => own.textContent);

// Whatever leaves the page says which report it is from.
const source = [textsOf(document, "h1"), textsOf(document, ".subtitle").join(" ")].filter(String).join(": ");

// What is folded waits until its fold is opened. The first toggle of a closed fold opens it.
function whenShown(part, action) {
  const fold = part.closest(".fold:not([open])");
  if (fold) fold.addEventListener("toggle", action, { once: true });
  else action();
}

// An action may return a word, which its button then shows for a moment.
function buttons(subject, actions) {
  const row = element("div", { className: "actions", role: "group", ariaLabel: subject });
  for (const [label, action] of Object.entries(actions)) {
    const button = row.appendChild(element("button", { textContent: label, ariaLive: "polite" }));
    button.onclick = async () => {
      button.textContent = (await action()) ?? label;
      setTimeout(() => (button.textContent = label), 1500);
    };
  }
  return row;
}

function save(blob, name) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
