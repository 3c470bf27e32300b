/** The first number from `start` on that passes a test which all later ones pass too, or `end`. */
export function firstWhere(start: number, end: number, test: (index: number) => boolean): number {
  let [low, high] = [start, end];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
