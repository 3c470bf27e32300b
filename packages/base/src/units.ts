/** Figures as people read them. */

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** With a decimal place only while the number has one digit. */
function rounded(value: number): string {
  return value < 9.95 ? value.toFixed(1) : value.toFixed(0);
}

export function formatDuration(milliseconds: number): string {
  if (Number.isInteger(milliseconds) && milliseconds < 10) return `${milliseconds} ms`;
  if (milliseconds < 999.5) return `${rounded(milliseconds)} ms`;
  const seconds = milliseconds / 1000;
  if (seconds < 90) return `${rounded(seconds)} s`;
  return seconds < 5400 ? `${rounded(seconds / 60)} min` : `${rounded(seconds / 3600)} h`;
}

const BYTE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB'];

export function formatBytes(bytes: number): string {
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${power === 0 ? bytes : rounded(bytes / 1024 ** power)} ${BYTE_UNITS[power]}`;
}
