// Moving, adding and rejecting picks on an event's waveforms.
import { axesOf, drag } from './axes.js';
import { save } from './forms.js';

// A click that only selects a pick must not move it.
const leastUnits = 2;

export function enablePicks() {
  document.addEventListener('pointerdown', onPointerDown);
  document.addEventListener('click', onClick);
  document.addEventListener('keydown', onKey);
  document.addEventListener('focusout', ({ target }) => target.matches('.pick') && putBack(target));
}

function onPointerDown(down) {
  const pick = down.target.closest('.pick');
  if (!pick || down.button !== 0 || pick.closest('.adding')) return;

  const axes = axesOf(pick.ownerSVGElement);
  const moved = event => axes.pointer(event).x - axes.pointer(down).x;
  const secondsAt = event => axes.valueAcross(axes.placeAcross(Number(pick.dataset.seconds)) + moved(event));
  drag({
    move: event => hold(pick, secondsAt(event)),
    cancel: () => putBack(pick),
    drop: event => (Math.abs(moved(event)) < leastUnits ? putBack(pick) : commit(pick, secondsAt(event))),
  });
}

function onKey(event) {
  if (event.key === 'Escape') stopAdding();
  const pick = event.target.closest('.pick');
  if (!pick) return;

  const samples = { ArrowLeft: -1, ArrowRight: 1 }[event.key] * (event.shiftKey ? 10 : 1);
  if (samples) {
    event.preventDefault();
    hold(pick, Number(pick.dataset.held ?? pick.dataset.seconds) + samples / pick.closest('figure').dataset.rate);
  } else if (event.key === 'Enter' && pick.dataset.held) {
    commit(pick, Number(pick.dataset.held));
  } else if (event.key === 'Escape') {
    putBack(pick);
  }
}

function onClick(event) {
  const record = event.target.closest('.station-record');
  const area = event.target.closest('[data-x]');
  const adding = record?.classList.contains('adding') && record.dataset.adding;
  const { add, reject } = event.target.dataset;
  stopAdding();
  if (add) {
    record.classList.add('adding');
    record.dataset.adding = add;
  } else if (reject) {
    send(record, reject, null);
  } else if (adding && area) {
    const axes = axesOf(area);
    send(record, adding, axes.valueAcross(axes.pointer(event).x));
  }
}

function stopAdding() {
  document.querySelector('.adding')?.classList.remove('adding');
}

function place(pick, seconds) {
  pick.setAttribute('transform', `translate(${axesOf(pick.ownerSVGElement).placeAcross(seconds)})`);
}

function hold(pick, seconds) {
  pick.classList.add('held');
  pick.dataset.held = seconds;
  place(pick, seconds);
}

function putBack(pick) {
  pick.classList.remove('held');
  delete pick.dataset.held;
  place(pick, Number(pick.dataset.seconds));
}

// Once saved, the pick is drawn anew. If it could not be, it must not stay where the archive does not have it.
async function commit(pick, seconds) {
  await send(pick.closest('figure'), pick.dataset.phase, seconds);
  if (pick.isConnected) putBack(pick);
}

function send(record, phase, seconds) {
  const { url, station, zeroMicroseconds } = record.dataset;
  const time = seconds === null ? null : toIso(Number(zeroMicroseconds) + Math.round(seconds * 1e6));
  return save(record, url, { station, phase, time });
}

// A Date holds whole milliseconds, and a sample may be a fifth of one.
function toIso(microseconds) {
  const milliseconds = Math.floor(microseconds / 1000);
  const rest = String(microseconds - 1000 * milliseconds).padStart(3, '0');
  return new Date(milliseconds).toISOString().replace('Z', `${rest}Z`);
}
