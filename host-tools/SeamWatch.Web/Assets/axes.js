// A plot's inner svg element carries the values at the ends of its axes. These hold for linear axes only.
export function axesOf(area) {
  const [width, height] = [area.width.baseVal.value, area.height.baseVal.value];
  const [left, right] = area.dataset.x.split(' ').map(Number);
  const [bottom, top] = area.dataset.y.split(' ').map(Number);
  const within = (value, most) => Math.min(Math.max(value, 0), most);
  return {
    height,
    valueAcross: x => left + (right - left) * x / width,
    valueUp: y => top + (bottom - top) * y / height,
    placeAcross: value => width * (value - left) / (right - left),
    pointer(event) {
      const fromScreen = area.querySelector('.frame').getScreenCTM().inverse();
      const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(fromScreen);
      return { x: within(at.x, width), y: within(at.y, height) };
    },
  };
}

// Follows a pointer that is down until it is let go. Escape calls it off.
export function drag({ move, drop, cancel }) {
  const following = new AbortController();
  const listen = (type, handle) => document.addEventListener(type, handle, { signal: following.signal });
  const end = handle => event => {
    following.abort();
    handle(event);
  };
  listen('pointermove', move);
  listen('pointerup', end(drop));
  listen('pointercancel', end(cancel));
  listen('keydown', event => event.key === 'Escape' && end(cancel)(event));
}
