/** All that runs in the browser. The server draws the page, and this swaps in the parts that change. */
export const SCRIPT = `
const POLL_MILLISECONDS = 500;

/** A part that is as it was keeps its scroll position, its selection and its tooltip. */
function updateChildren(parent, fresh) {
  const old = new Map([...parent.children].map((child) => [child.id, child]));
  const wanted = [...fresh.children].map((child) => {
    const before = old.get(child.id);
    const scrolled = before?.querySelector('.scrolls')?.scrollLeft;
    return { part: before?.isEqualNode(child) ? before : child, scrolled };
  });
  const kept = new Set(wanted.map(({ part }) => part));
  const { scrollTop } = parent;
  for (const child of old.values()) if (!kept.has(child)) child.remove();
  wanted.forEach(({ part, scrolled }, place) => {
    if (parent.children[place] !== part) parent.insertBefore(part, parent.children[place] ?? null);
    if (scrolled) part.querySelector('.scrolls').scrollLeft = scrolled;
  });
  parent.scrollTop = scrollTop;
}

async function read(path) {
  return (await fetch(path)).text();
}

async function refresh() {
  if ((await read('/version')) === document.body.dataset.version) return;
  const fresh = new DOMParser().parseFromString(await read(location.pathname), 'text/html');
  for (const selector of ['.jobs', 'main']) {
    updateChildren(document.querySelector(selector), fresh.querySelector(selector));
  }
  document.querySelector('.app').replaceWith(fresh.querySelector('.app'));
  document.title = fresh.title;
  document.body.dataset.version = fresh.body.dataset.version;
}

function showState(text, look) {
  const state = document.getElementById('state');
  if (state.textContent !== text) Object.assign(state, { textContent: text, className: 'badge ' + look });
}

async function poll() {
  try {
    if (!document.hidden) await refresh().then(() => showState('live', 'succeeded'));
  } catch {
    showState('stopped', 'cancelled');
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

setTimeout(poll, POLL_MILLISECONDS);
`;
