// Keeps the page current, and says so loudly when it cannot.
const statusEveryMs = 2000;
const statusPatienceMs = 8000;
const viewPatienceMs = 30000;
const viewAtLeastEveryMs = 30000;

const title = document.title;
const failures = new Map();
const drawn = new Map([...document.querySelectorAll('[data-live]')].map(card => [card.id, card.outerHTML]));
let version = document.getElementById('status').dataset.version;
let shownVersion = version;
let shownAt = performance.now();
let restMs = 0;
let refreshing = Promise.resolve();

export function keepLive() {
  showState();
  repeat('status', refreshStatus, statusEveryMs);
  repeat('view', refreshViewIfDue, 500);
}

// Replaces the cards that have changed. A card that someone is working in waits, unless its work is done.
// Refreshes take turns, so that an older answer never replaces a newer one.
export function refreshView(doneCardId) {
  refreshing = refreshing.catch(() => {}).then(() => redraw(doneCardId));
  return refreshing;
}

async function redraw(doneCardId) {
  const [asked, askedVersion] = [performance.now(), version];
  const page = await load(location.href, viewPatienceMs, [200, 404]);
  const cards = [...page.querySelectorAll('[data-live]')];
  const markup = cards.map(card => card.outerHTML);
  if (cards.map(card => card.id).join() !== [...drawn.keys()].join()) {
    document.querySelector('main').replaceChildren(...page.querySelector('main').children);
    drawn.clear();
    cards.forEach((card, index) => drawn.set(card.id, markup[index]));
  }

  cards.forEach((card, index) => {
    const old = document.getElementById(card.id);
    if (old !== card && (card.id === doneCardId || (markup[index] !== drawn.get(card.id) && !isInUse(old)))) {
      if (old.querySelector('details[open]')) card.querySelector('details')?.setAttribute('open', '');
      old.replaceWith(card);
      drawn.set(card.id, markup[index]);
    }
  });

  // A view that is slow to draw is asked for less often, so that open pages cannot starve the collector.
  [shownVersion, shownAt] = [askedVersion, performance.now()];
  restMs = Math.min(10 * (shownAt - asked), viewAtLeastEveryMs);
}

async function refreshViewIfDue() {
  const age = performance.now() - shownAt;
  const due = document.querySelector('[data-waiting]')
    || age > (version === shownVersion ? viewAtLeastEveryMs : restMs);
  if (failures.has('view') ? !failures.has('status') : due) {
    await refreshView();
  }
}

async function refreshStatus() {
  const fresh = (await load('/status', statusPatienceMs, [200])).getElementById('status');
  const status = document.getElementById('status');
  for (const id of ['clock', 'banners']) {
    const [old, part] = [document.getElementById(id), fresh.querySelector(`#${id}`)];
    if (!old.isEqualNode(part)) old.replaceWith(part);
  }

  Object.assign(status.dataset, fresh.dataset);
  version = fresh.dataset.version;
}

async function repeat(name, work, everyMs) {
  for (;;) {
    await new Promise(resolve => setTimeout(resolve, failures.has(name) ? statusEveryMs : everyMs));
    try {
      await work();
      failures.delete(name);
    } catch (failure) {
      failures.set(name, failure instanceof Refusal ? failure.message : 'The connection to the server is lost.');
    }

    showState();
  }
}

function showState() {
  const { current, urgent } = document.getElementById('status').dataset;
  const [cause] = failures.values();
  const banner = document.getElementById('lost');
  const text = cause ? `${cause} This page is frozen, and shows no new alarm. It keeps trying.` : '';
  if (banner.textContent !== text) banner.textContent = text;
  banner.hidden = !cause;
  document.body.classList.toggle('lost', Boolean(cause));
  document.body.classList.toggle('stale', current !== 'true');
  document.title = cause || urgent === 'true' ? `⚠ ${title}` : title;
}

class Refusal extends Error {}

async function load(url, patienceMs, statuses) {
  const response = await fetch(url, { signal: AbortSignal.timeout(patienceMs) });
  const page = new DOMParser().parseFromString(await response.text(), 'text/html');
  if (response.status === 401) throw new Refusal('The server asks for its token: reload the page to sign in.');
  if (!statuses.includes(response.status)) {
    throw new Refusal(page.querySelector('.cause')?.textContent ?? `The server answers with error ${response.status}.`);
  }

  return page;
}

function isInUse(card) {
  return card.querySelector('.held, .adding, .pick:focus, select:focus') !== null
    || [...card.querySelectorAll('option')].some(option => option.selected !== option.defaultSelected);
}
