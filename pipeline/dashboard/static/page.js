// Keeps the page current. The server draws it, and this swaps in the sections that have changed.

const POLL_MILLISECONDS = 2000;

// MLflow's page is on the same origin, and reads these when a link leads there.
for (const [key, value] of Object.entries(JSON.parse(document.currentScript.dataset.preferences))) {
  localStorage[key] ??= JSON.stringify(value);
}

const page = document.getElementById("page");
const drawn = new WeakMap([...page.children].map((section) => [section, section.outerHTML]));

function keepReadersPlace(before, section) {
  for (const element of section.querySelectorAll("details[id], .scroll[id]")) {
    const old = before.get(element.id);
    if (old) Object.assign(element, old);
  }
}

function show(sections) {
  const before = new Map();
  for (const { id, open, scrollLeft, scrollTop } of page.querySelectorAll("details[id], .scroll[id]")) {
    before.set(id, { open, scrollLeft, scrollTop });
  }
  const wanted = new Set(sections.map((section) => section.id));
  for (const old of [...page.children]) {
    if (!wanted.has(old.id)) old.remove();
  }
  sections.forEach((section, place) => {
    const old = page.children[place];
    if (old && drawn.get(old) === section.outerHTML) return;
    drawn.set(section, section.outerHTML);
    if (old?.id === section.id) old.replaceWith(section);
    else page.insertBefore(section, old ?? null);
    keepReadersPlace(before, section);
  });
}

async function refresh() {
  try {
    const response = await fetch(location.href);
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    show([...fresh.getElementById("page").children]);
    document.getElementById("lost").hidden = true;
  } catch {
    document.getElementById("lost").hidden = false;
  }
}

async function poll() {
  if (!document.hidden) await refresh();
  setTimeout(poll, POLL_MILLISECONDS);
}

setTimeout(poll, POLL_MILLISECONDS);
