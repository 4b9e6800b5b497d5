// Filters, corrections and acknowledgements.
import { refreshView } from './live.js';

export function enableForms() {
  document.addEventListener('change', onChoice);
  document.addEventListener('submit', onSubmit);
  document.addEventListener('click', onClick);
}

// Sends a change, then shows the view as the server now has it, or why the change was not made.
export async function save(source, url, body) {
  const banner = document.getElementById('refused');
  document.body.classList.add('saving');
  let cause = '';
  try {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(60000),
    });
    if (!response.ok) cause = `Not saved. ${(await response.json()).error}`;
    await refreshView(cardOf(source));
  } catch {
    cause ||= 'The server did not answer, so the change may not have been saved.';
  }

  document.body.classList.remove('saving');
  banner.textContent = cause;
  banner.hidden = !cause;
}

const cardOf = element => element.closest('[data-live]')?.id;

// A choice from a list takes effect at once, unless it would change the archive.
function onChoice({ target }) {
  const { form } = target;
  if (!target.matches('select') || !form || form.dataset.post || form.target) return;

  if (target.name === 'last') form.elements.from.value = form.elements.to.value = '';
  form.requestSubmit();
}

function onSubmit(event) {
  const form = event.target;
  if (!form.dataset.post || event.submitter?.value === 'cancel') return;

  event.preventDefault();
  form.closest('dialog')?.close();
  save(form, form.dataset.post, Object.fromEntries(new FormData(form)));
}

function onClick(event) {
  const alarm = event.target.closest('[data-acknowledge]');
  if (alarm) {
    const dialog = document.getElementById('acknowledge');
    dialog.querySelector('.cause').textContent = alarm.dataset.cause;
    dialog.querySelector('textarea').value = '';
    dialog.querySelector('form').dataset.post = `/api/v1/alarms/${alarm.dataset.acknowledge}/acknowledge`;
    dialog.showModal();
  }

  // These links change a part of the view, and must not scroll it back to the top.
  const link = event.target.closest('a[data-stay]');
  if (link && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    history.replaceState(null, '', link.href);
    refreshView(cardOf(link)).catch(() => location.reload());
  }
}
