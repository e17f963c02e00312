import { button, element } from './dom.ts';

const listeners: (() => void)[] = [];
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const resolved = new Map<string, string>();

function changed(): void {
  resolved.clear();
  for (const listener of listeners) listener();
}

prefersDark.addEventListener('change', changed);

/** A canvas has to be redrawn, since it knows no variables. */
export function onThemeChange(listener: () => void): void {
  listeners.push(listener);
}

export function colourOf(name: string): string {
  if (!resolved.has(name)) {
    const probe = document.body.appendChild(element('span'));
    probe.style.color = `var(--${name})`;
    resolved.set(name, getComputedStyle(probe).color);
    probe.remove();
  }
  return resolved.get(name) as string;
}

export const themeButton = (): HTMLElement =>
  button('Light / dark', () => {
    const { dataset } = document.documentElement;
    dataset.theme = (dataset.theme ?? (prefersDark.matches ? 'dark' : 'light')) === 'dark' ? 'light' : 'dark';
    changed();
  });
