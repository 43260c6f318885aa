import { useEffect, useState } from 'preact/hooks';

export type Theme = 'light' | 'dark';

const THEME_ITEM = 'index-ledger.theme';
const THEME_CHANGED = 'index-ledger:theme-changed';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function currentTheme(): Theme {
  return (localStorage.getItem(THEME_ITEM) ?? (systemIsDark.matches ? 'dark' : 'light')) === 'dark' ? 'dark' : 'light';
}

export function applyTheme(): void {
  document.documentElement.dataset.theme = currentTheme();
  systemIsDark.addEventListener('change', applyTheme);
  dispatchEvent(new Event(THEME_CHANGED));
}

export function chooseTheme(theme: Theme): void {
  localStorage.setItem(THEME_ITEM, theme);
  applyTheme();
}

export function useTheme(): Theme {
  const [theme, setTheme] = useState(currentTheme);
  useEffect(() => {
    const update = (): void => setTheme(currentTheme());
    addEventListener(THEME_CHANGED, update);
    return () => removeEventListener(THEME_CHANGED, update);
  }, []);
  return theme;
}

/** A canvas cannot read the style sheet's variables itself. */
export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
