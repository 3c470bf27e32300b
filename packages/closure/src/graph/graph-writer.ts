import type { ByteWriter } from '../bytes';
import { Refusal, type Step } from '../refusal';
import { builderCode } from './builders';
import { fillerCode } from './fillers';
import { Instruction, RawBytes, Recipe } from './recipe';

/** Gives the recipe of a value, or throws a `Refusal`. */
export type Describe = (value: object | symbol) => Recipe;

const INPUTS = -1;
/** A value is met again among its own inputs at most once for each cycle that it is on. */
const MOST_REENTRIES = 1000;

interface Frame {
  readonly value: object | symbol;
  readonly recipe: Recipe;
  /** `INPUTS`, or the index of a fill. */
  phase: number;
  next: number;
}

/** Writes `root` and all that it reaches, keeping shared parts shared. */
export function writeGraph(output: ByteWriter, root: unknown, describe: Describe): void {
  new GraphWriter(output, describe).write(root);
}

class GraphWriter {
  private readonly built = new Map<unknown, number>();
  private readonly awaitingInputs = new Map<unknown, number>();
  private readonly frames: Frame[] = [];

  constructor(
    private readonly output: ByteWriter,
    private readonly describe: Describe,
  ) {}

  write(root: unknown): void {
    try {
      this.enter(root);
      while (this.frames.length > 0) this.advance(this.frames[this.frames.length - 1]);
    } catch (error) {
      if (error instanceof Refusal) error.trail = this.trail();
      throw error;
    }
    this.output.byte(Instruction.End);
  }

  /** Writes a value at once if it can, and otherwise opens a frame and returns true. */
  private enter(part: unknown): boolean {
    if (this.output.primitive(part) || this.recall(part)) return false;
    const value = part as object | symbol;
    if (value instanceof RawBytes) {
      this.output.byte(Instruction.Bytes);
      this.output.block(value.bytes);
      return false;
    }
    const recipe = value instanceof Recipe ? value : this.describe(value);
    if (recipe.inputs.length > 0) this.countEntry(value);
    this.frames.push({ value, recipe, phase: INPUTS, next: 0 });
    return true;
  }

  private advance(frame: Frame): void {
    const { inputs, fills } = frame.recipe;
    const parts = frame.phase === INPUTS ? inputs : fills[frame.phase].parts;
    while (frame.next < parts.length) {
      if (this.enter(parts[frame.next++])) return;
    }
    if (frame.phase !== INPUTS) {
      this.instruct(Instruction.Fill, fillerCode(fills[frame.phase].filler), parts.length);
    } else if (this.built.has(frame.value)) {
      // One of the inputs led back here, and the value was built on that second visit.
      this.output.byte(Instruction.Drop);
      this.output.natural(parts.length);
      this.recall(frame.value);
      frame.phase = fills.length;
    } else {
      this.instruct(Instruction.Build, builderCode(frame.recipe.builder), parts.length);
      this.built.set(frame.value, this.built.size);
      this.awaitingInputs.delete(frame.value);
    }
    frame.next = 0;
    if (++frame.phase >= fills.length) this.frames.pop();
  }

  private recall(value: unknown): boolean {
    const index = this.built.get(value);
    if (index === undefined) return false;
    this.output.byte(Instruction.Recall);
    this.output.natural(index);
    return true;
  }

  private instruct(instruction: Instruction, code: number, count: number): void {
    this.output.byte(instruction);
    this.output.byte(code);
    this.output.natural(count);
  }

  private countEntry(value: object | symbol): void {
    const entries = (this.awaitingInputs.get(value) ?? 0) + 1;
    this.awaitingInputs.set(value, entries);
    if (entries <= MOST_REENTRIES) return;
    this.frames.length = this.frames.findIndex((frame) => frame.value === value);
    throw new Refusal({
      what: 'an instance whose serialized form contains the instance itself',
      advice: 'Make its serializer return data that does not lead back to it.',
    });
  }

  private trail(): Step[] {
    return this.frames.flatMap(
      ({ recipe, phase, next }) => recipe.fills[phase]?.step?.(next - 1) ?? [],
    );
  }
}
