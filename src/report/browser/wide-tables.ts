// A phone shows no scroll bar, so a table that is cut off has to say that it scrolls.
import { element } from './dom.js';

export function markWideTables(): void {
  for (const frame of document.querySelectorAll<HTMLElement>('.scrolls')) {
    const hint = element('p', 'scroll-hint', 'Scroll sideways for more →');
    hint.hidden = true;
    frame.before(hint);
    const observer = new ResizeObserver(() => {
      const isCutOff = frame.scrollWidth > frame.clientWidth + 1;
      hint.hidden = !isCutOff;
      // The arrow keys scroll only what has the focus.
      if (isCutOff) frame.tabIndex = 0;
      else frame.removeAttribute('tabindex');
    });
    for (const watched of [frame, ...frame.children]) observer.observe(watched);
  }
}
