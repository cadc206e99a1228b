// Under --watch the page loads its signal again and again; reporting/signal.py writes that.
const banner = document.getElementById("watch");
const signalFile = `../.${location.pathname.split("/").at(-2)}.watch.js`;
const sections = [...document.querySelectorAll("section")];
const folds = [...document.querySelectorAll("details")];
const nameOf = (part) => part.querySelector("h2, summary")?.textContent;
const written = Number(banner.dataset.written);
const ENDED = "The watch has ended. These figures may be from before the last save.";
let lastFault = null; // until a signal has come

function onSignal({ staleBefore, toldAt, notice, fault }) {
  if (written < staleBefore) {
    rememberPlace();
    location.reload();
  }
  if (written > toldAt) show("", "");
  else show(notice, fault);
}

function show(notice, fault) {
  lastFault = fault;
  const text = [notice, fault].filter(Boolean).join("\n");
  if (banner.textContent !== text) banner.textContent = text; // or a selection in it would be lost
  banner.hidden = !text;
  banner.classList.toggle("fault", Boolean(fault));
}

function askAfter(milliseconds) {
  setTimeout(() => {
    const script = document.createElement("script");
    script.src = `${signalFile}?${Date.now()}`;
    script.onload = script.onerror = (event) => {
      script.remove();
      if (event.type === "error" && lastFault === "") show(ENDED, "");
      askAfter(event.type === "error" ? 3000 : 100);
    };
    document.head.append(script);
  }, milliseconds);
}

// The place is measured from a section's top, since the sections above it may change in length.
function rememberPlace() {
  const section = sections.findLast((each) => each.getBoundingClientRect().top <= 1);
  const below = section ? -section.getBoundingClientRect().top : scrollY;
  const open = folds.filter((fold) => fold.open).map(nameOf);
  history.scrollRestoration = "manual";
  history.replaceState({ section: section && nameOf(section), below, open }, "");
}

function returnToPlace({ section, below, open }) {
  for (const fold of folds) fold.open = open.includes(nameOf(fold));
  makeRoom(charts.filter(([place]) => !isFolded(place)));
  const same = section && sections.find((each) => nameOf(each) === section);
  const top = same ? same.getBoundingClientRect().top + scrollY : 0;
  scrollTo({ top: top + below, behavior: "instant" });
  history.replaceState(null, "");
  // Until the page has loaded, the browser would still scroll to the old number of pixels.
  addEventListener("load", () => setTimeout(() => (history.scrollRestoration = "auto")));
}

if (history.state) returnToPlace(history.state);
askAfter(0);
