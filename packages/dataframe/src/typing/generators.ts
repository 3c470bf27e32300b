/** The columns that `explode` and its kin add to a row. */
import type { Pending } from './expressions';
import type { Row } from './rows';

export type GeneratorName = `${'explode' | 'posexplode' | 'inline'}${'' | '_outer'}`;

/** The value of a generator's call over `Source`. */
export type Generated<Source, Name extends GeneratorName> = Pending<'generated', Source, Name>;

type Output = [name: string, value: unknown];

type Parts<Source> = [Source] extends [(infer Element)[]]
  ? [['col', Element]]
  : [Source] extends [Map<infer Key, infer Value>]
    ? [['key', Key], ['value', Value]]
    : Output[];

type Outputs<Source, Name> = Name extends `inline${string}`
  ? Output[]
  : Name extends `pos${string}`
    ? [['pos', number], ...Parts<NonNullable<Source>>]
    : Parts<NonNullable<Source>>;

type OuterNull<Name> = Name extends `${string}_outer` ? null : never;

type Inlined<Source, Name> = [NonNullable<Source>] extends [(infer Element)[]]
  ? unknown extends Element
    ? Row
    : {
        [K in keyof NonNullable<Element>]:
          NonNullable<Element>[K] | Extract<Element, null> | OuterNull<Name>;
      }
  : Row;

/** The value of a generator that gives one column. */
export type GeneratedValue<Source, Name> =
  Outputs<Source, Name> extends [[string, infer Value]] ? Value | OuterNull<Name> : unknown;

/** `Aliases` are `never` if the columns keep their own names. */
export type GeneratedRow<Source, Name, Aliases = never> = [Aliases] extends [never]
  ? Name extends `inline${string}`
    ? Inlined<Source, Name>
    : { [Each in Outputs<Source, Name>[number] as Each[0]]: Each[1] | OuterNull<Name> }
  : {
      [I in Extract<keyof Aliases, `${number}`> as Aliases[I] & string]: I extends keyof Outputs<
        Source,
        Name
      >
        ? (Outputs<Source, Name>[I] & Output)[1] | OuterNull<Name>
        : unknown;
    };
