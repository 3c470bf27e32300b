/** Keeps data from driving the terminal. */

/** All control characters but the line feed and the tab. */
const CONTROLS = /[^\P{Cc}\n\t]/gu;

/** Spells control characters as JSON does, so that JSON text keeps its meaning. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
