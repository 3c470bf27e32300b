/** `numbers` with room for `size` entries, of which the new ones hold `initial`. */
export function grown(numbers: Float64Array, size: number, initial = 0): Float64Array {
  if (size <= numbers.length) return numbers;
  const larger = new Float64Array(Math.max(size, 2 * numbers.length));
  larger.set(numbers);
  return initial === 0 ? larger : larger.fill(initial, numbers.length);
}
