/** Flajolet's HyperLogLog, on the hashes and registers that Spark uses. */
import type { Utf8, Value } from '@firesteel/columnar';
import { SEED, type Hasher } from '../../hashing/hasher';
import { Word64 } from '../../hashing/word64';
import type { GroupState } from './per-group';

const word = new Word64();

/** The correction factors for fewer than 128 registers, which the general formula does not give. */
const SMALL_FACTORS = new Map([
  [16, 0.673],
  [32, 0.697],
  [64, 0.709],
]);

export class HyperLogLog implements GroupState {
  /** The most leading zeros, plus one, among the hashes whose first bits are the index. */
  private readonly registers: Uint8Array;

  constructor(
    private readonly indexBits: number,
    private readonly hash: Hasher<Word64>,
  ) {
    this.registers = new Uint8Array(2 ** indexBits);
  }

  update(value: Value | Utf8): void {
    const { indexBits, registers } = this;
    const { high, low } = this.hash(value, word.set(0, SEED));
    const index = high >>> (32 - indexBits);
    const rest = high << indexBits;
    const zeros = rest === 0 ? 32 - indexBits + Math.clz32(low) : Math.clz32(rest);
    registers[index] = Math.max(registers[index], zeros + 1);
  }

  save(): Value {
    return this.registers.slice();
  }

  merge(others: Uint8Array): void {
    const { registers } = this;
    for (let i = 0; i < others.length; i++) registers[i] = Math.max(registers[i], others[i]);
  }

  result(): Value {
    const size = this.registers.length;
    const factor = SMALL_FACTORS.get(size) ?? 0.7213 / (1 + 1.079 / size);
    const harmonic = this.registers.reduce((sum, register) => sum + 2 ** -register, 0);
    const estimate = (factor * size * size) / harmonic;
    const empty = this.registers.filter((register) => register === 0).length;
    const isSmall = empty > 0 && estimate <= 2.5 * size;
    return Math.round(isSmall ? size * Math.log(size / empty) : estimate);
  }
}
