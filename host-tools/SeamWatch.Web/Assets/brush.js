// Dragging a box over the plan chooses a part of the mine, and dragging across the time line a stretch of time.
import { axesOf, drag } from './axes.js';

const leastUnits = 6;

export function enableBrush() {
  document.addEventListener('pointerdown', event => {
    const area = event.target.closest('[data-brush=area], [data-brush=time]');
    if (area && event.button === 0 && !event.target.closest('a')) begin(area, event);
  });
}

function begin(area, down) {
  const axes = axesOf(area);
  const start = axes.pointer(down);
  const box = area.appendChild(document.createElementNS(area.namespaceURI, 'rect'));
  box.setAttribute('class', 'brush held');

  function boxTo(event) {
    const end = axes.pointer(event);
    const across = { x: Math.min(start.x, end.x), width: Math.abs(end.x - start.x) };
    return area.dataset.brush === 'time'
      ? { ...across, y: 0, height: axes.height }
      : { ...across, y: Math.min(start.y, end.y), height: Math.abs(end.y - start.y) };
  }

  drag({
    move: event => Object.entries(boxTo(event)).forEach(([name, value]) => box.setAttribute(name, value)),
    cancel: () => box.remove(),
    drop(event) {
      box.remove();
      const chosen = boxTo(event);
      if (chosen.width >= leastUnits && chosen.height >= leastUnits) show(area.dataset.brush, axes, chosen);
    },
  });
}

function show(kind, axes, { x, y, width, height }) {
  const url = new URL(location.href);
  const [left, right] = [axes.valueAcross(x), axes.valueAcross(x + width)];
  if (kind === 'time') {
    url.searchParams.set('from', new Date(1000 * Math.floor(left)).toISOString());
    url.searchParams.set('to', new Date(1000 * Math.ceil(right)).toISOString());
  } else {
    const edges = [left, right, axes.valueUp(y + height), axes.valueUp(y)];
    url.searchParams.set('area', edges.map(edge => edge.toFixed(1)).join());
  }

  url.searchParams.delete('page');
  location.assign(url);
}
