import { didYouMean, SparkError } from '@firesteel/base';

/** The options of a format or a source. As in Spark, the case of their names does not matter. */
export class Options {
  /** `subject` completes "not an option for", and `known` lists the names that are. */
  constructor(
    readonly values: ReadonlyMap<string, string>,
    known: readonly string[],
    subject: string,
  ) {
    const accepted = new Set(known.map((name) => name.toLowerCase()));
    for (const name of values.keys()) {
      if (accepted.has(name)) continue;
      const reason = `\`${name}\` is not an option for ${subject}.${didYouMean(name, known)}`;
      throw new SparkError('INVALID_OPTIONS.UNKNOWN_OPTION', reason);
    }
  }

  /** The value under the first of these names that has one. */
  text(...names: string[]): string | undefined {
    return names
      .map((name) => this.values.get(name.toLowerCase()))
      .find((text) => text !== undefined);
  }

  boolean(name: string): boolean | undefined {
    const choice = this.choice(name, ['true', 'false']);
    return choice === undefined ? undefined : choice === 'true';
  }

  choice<const Choice extends string>(
    name: string,
    choices: readonly Choice[],
  ): Choice | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const choice = choices.find((each) => each.toLowerCase() === text.trim().toLowerCase());
    if (choice !== undefined) return choice;
    throw invalidOption(name, text, `one of ${choices.join(', ')}`);
  }

  /** An ASCII character, or the empty string for none. */
  character(name: string): string | undefined {
    const text = this.text(name);
    if (text === undefined || text === '') return text;
    if (text === '\0') return '';
    if (text.length === 1 && text < '\x80' && text !== '\n' && text !== '\r') return text;
    throw invalidOption(name, text, 'one ASCII character');
  }
}

export function invalidOption(name: string, text: string, expected: string): SparkError {
  return new SparkError(
    'INVALID_OPTIONS.INVALID_VALUE',
    `The option \`${name}\` is ${JSON.stringify(text)}, but must be ${expected}.`,
  );
}
