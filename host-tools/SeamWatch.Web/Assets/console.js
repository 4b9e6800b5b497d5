// The server draws every view. The scripts keep it up to date, and turn a person's gestures into requests.
import { keepLive } from './live.js';
import { enableForms } from './forms.js';
import { enableBrush } from './brush.js';
import { enablePicks } from './picks.js';

keepLive();
enableForms();
enableBrush();
enablePicks();

// Whatever else stays in view must keep clear of the banners, however many there are.
const banners = document.getElementById('top');
new ResizeObserver(() => document.documentElement.style.setProperty('--top', `${banners.offsetHeight}px`))
  .observe(banners);
