/**
 * What a built-in function is. One definition gives SQL its function, `F` its member and the
 * reference its entry, and holds the only code that computes it.
 */
import type { DataType, Exact, Field, ListValue, Utf8, Value } from '@firesteel/columnar';

export type FunctionDefinition =
  ScalarDefinition | MacroDefinition | AggregateDefinition | WindowDefinition | GeneratorDefinition;

export interface Parameter {
  readonly name: string;
  /** May be left out. `bind` then sees fewer arguments, unless there is a `default`. */
  readonly optional?: boolean;
  /** Passed in place of an argument that is left out, and shown in the column's name. */
  readonly default?: { readonly type: DataType; readonly value: Value };
  /** Takes all remaining arguments. */
  readonly variadic?: boolean;
  /** Must be foldable. `bind` always finds its value in `Argument.constant`. */
  readonly constant?: boolean;
  /** The condition for an argument that is not constant, where Spark has one of its own. */
  readonly constantCondition?: string;
  /** For a lambda: its parameters' types, given the arguments before it and its own arity. */
  readonly lambda?: (earlier: readonly Argument[], arity: number) => DataType[];
}

export interface Example {
  /** An expression, or a whole query if it starts with SELECT. */
  readonly sql: string;
  /** The result cast to STRING, with rows on separate lines and columns joined by ` | `. */
  readonly result: string;
}

export interface Description {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly parameters: readonly Parameter[];
  readonly description: string;
  readonly examples: readonly Example[];
  /** The name of an unaliased column, if it is not `name(arguments)`. */
  readonly display?: (
    args: readonly string[],
    calledAs: string,
    clauses?: ClauseText,
    /** The arguments' types before any cast. */
    types?: readonly DataType[],
  ) => string;
  /** Only the engine calls it, so users can neither see it nor name it. */
  readonly internal?: boolean;
  /** Present for a user's own function, which no registry holds: plans carry its definition. */
  readonly user?: UserCode;
}

/** What sets a user's function apart. Its definition is a portable, so it travels with a plan. */
export interface UserCode {
  /** The name that resolved calls go by. The engine chooses it, and no other function has it. */
  readonly id: string;
  /** Present for an async function: how many of its calls one task may have under way. */
  readonly concurrency?: number;
  /** A table function. It is a scalar one whose result is its rows, as an array of structs. */
  readonly givesRows?: boolean;
  /** For an aggregate: a function of no arguments that gives its result over no rows. */
  readonly overNoRows?: ScalarDefinition;
  /** The definition for a call whose arguments have these names, which `exact` may refer to. */
  forArguments(names: readonly (string | undefined)[]): FunctionDefinition;
}

/** A call's clauses, for names that show them. A name that has WITHIN GROUP gets no second one. */
export interface ClauseText {
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly { readonly text: string; readonly descending: boolean }[];
}

/** What is known of an argument before any row is. */
export interface Argument {
  /** For a lambda, the type of its body. */
  readonly type: DataType;
  /** Present for a literal. */
  readonly constant?: { readonly value: Value };
  /** The number of parameters, for a lambda. */
  readonly arity?: number;
}

/** What a query's functions may depend on beside their arguments. Plain data, fixed for a query. */
export interface Environment {
  readonly timeZone: string;
  /** When the query started, in microseconds since 1970. */
  readonly now: Exact;
  readonly database: string;
  readonly user: string;
  /** The partition being computed; 0 while planning. */
  readonly partition: number;
}

export interface Signature {
  /** The type that each argument must be cast to. */
  readonly inputs: readonly DataType[];
  readonly returns: DataType;
}

/**
 * Code for one row. Generated loops call `run` and V8 inlines it, so keep a hot one to a few lines
 * that allocate nothing, and move its rare cases to another function.
 */
export interface Kernel {
  /** Takes and returns `Value`s. A lambda arrives as a function of `Value`s. */
  readonly run: (...args: never[]) => Value | Utf8;
  /** STRING arguments arrive as `Utf8` spans, not as JavaScript strings. */
  readonly takesUtf8?: boolean;
  /** The STRING result is a `Utf8` span. */
  readonly returnsUtf8?: boolean;
  /** `run` sees nulls, and may return null. Otherwise a null argument gives null without a call. */
  readonly takesNulls?: boolean;
  /** `run` may return null for arguments that are not null. */
  readonly returnsNull?: boolean;
  /** The result is never null, even though `run` takes nulls. */
  readonly neverNull?: boolean;
  /** `run` never throws, so the optimizer may call it on rows that the query would not reach. */
  readonly infallible?: boolean;
  /** For a user's function. Generated code calls these in place of `run`. */
  readonly parts?: UserCallParts;
}

/**
 * A call of a user's function, taken apart. V8 inlines the function only at a call that no other
 * function passes through, so each generated loop must make that call itself.
 */
export interface UserCallParts {
  /** For each argument, what makes the user's form of a value that is not null, if that differs. */
  readonly readers: readonly (((value: never) => unknown) | undefined)[];
  /** Gives a promise, if the function is async. */
  readonly call: (...args: never[]) => unknown;
  /** Whether what the function gave is a `Value` of its type already, and not null. */
  readonly needsNoWriting: (result: unknown) => boolean;
  /** Checks and converts what the function gave. */
  readonly write: (result: unknown) => Value;
  /** The error to raise for one that the function threw. */
  readonly explain: (error: unknown, ...args: unknown[]) => unknown;
}

/**
 * `bind` checks the arguments and picks the code, or throws a `SparkError`. The analyzer calls it
 * and casts the arguments to `inputs`. Each task calls it again, on the cast arguments, of which
 * more may be constant by then: that must give the same `inputs` and `returns`.
 */
type Bind<Binding> = (args: readonly Argument[], environment: Environment) => Binding;

export type ScalarBinding = Signature & Kernel;

export interface ScalarDefinition extends Description {
  readonly kind: 'scalar';
  /** Equal arguments may give different results. The kernel may keep state for its partition. */
  readonly nondeterministic?: boolean;
  readonly bind: Bind<ScalarBinding>;
}

/** `=?` is true if the sides are equal or either is null: the test behind NOT IN. */
export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | '<=>' | '=?';

/** How a macro makes expressions. Every method coerces its operands as SQL does. */
export interface ExpressionBuilder<E> {
  readonly environment: Environment;
  typeOf(expression: E): DataType;
  /** The value of a foldable expression. */
  constantOf(expression: E): { readonly value: Value } | undefined;
  /** The name that a column or an alias would give to a struct's field. */
  nameOf(expression: E): string | undefined;
  /** Parses DDL text: a type, or a list of fields as a struct. */
  parseType(text: string): DataType;
  literal(type: DataType, value: Value): E;
  /** Calls any scalar, macro or aggregate function. */
  call(name: string, ...args: E[]): E;
  cast(operand: E, type: DataType, mode?: 'ansi' | 'try'): E;
  compare(operator: ComparisonOperator, left: E, right: E): E;
  and(...operands: E[]): E;
  or(...operands: E[]): E;
  not(operand: E): E;
  isNull(operand: E): E;
  isIn(operand: E, list: readonly E[]): E;
  coalesce(...operands: E[]): E;
  when(branches: readonly (readonly [condition: E, result: E])[], otherwise?: E): E;
}

/** A function that is short for other expressions, which is how it can leave arguments unevaluated. */
export interface MacroDefinition extends Description {
  readonly kind: 'macro';
  readonly expand: <E>(args: readonly E[], builder: ExpressionBuilder<E>) => E;
}

/**
 * The state of one aggregate for all groups, which are numbered from 0. Hot ones keep it in typed
 * arrays. Generated loops call `update` and `merge` as they call kernels.
 */
export interface Accumulator {
  /** Makes room for this many groups in all. New groups start empty. */
  resize(groups: number): void;
  update(group: number, ...args: never[]): void;
  /** One part of a group's partial state, of type `state[part]`. Must not change the state. */
  save(group: number, part: number): Value;
  /** Adds the saved parts of rows that come later. Parts are `Value`s, and may be null. */
  merge(group: number, ...parts: never[]): void;
  /** Must not change the state: windows go on updating after it. */
  result(group: number): Value;
}

export interface AggregateBinding extends Signature {
  readonly state: readonly DataType[];
  /** As for kernels. Otherwise `update` is not called for a row with a null argument. */
  readonly takesNulls?: boolean;
  readonly takesUtf8?: boolean;
  readonly neverNull?: boolean;
  /** A call with DISTINCT is an error. */
  readonly refusesDistinct?: boolean;
  /** Over a window, an ORDER BY or a frame other than the whole partition is an error. */
  readonly needsWholePartition?: boolean;
  create(): Accumulator;
}

export interface OrderingKey {
  readonly type: DataType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The clauses of a call beside its arguments. The engine itself applies DISTINCT and FILTER. */
export interface CallClauses {
  readonly ignoreNulls?: boolean;
  /** The keys of WITHIN GROUP. Their values are the last arguments of `bind` and `update`. */
  readonly withinGroup?: readonly OrderingKey[];
}

type BindWithClauses<Binding> = (
  args: readonly Argument[],
  environment: Environment,
  clauses: CallClauses,
) => Binding;

export interface AggregateDefinition extends Description {
  readonly kind: 'aggregate';
  /** The clauses that a call may have. Others are refused. */
  readonly clauses?: readonly (keyof CallClauses)[];
  /** Repeated rows make no difference, as for `min`, so DISTINCT can be dropped. */
  readonly ignoresDuplicates?: boolean;
  /** The result depends on the order of the rows, as for `first`, so a sort below it must stay. */
  readonly orderSensitive?: boolean;
  readonly bind: BindWithClauses<AggregateBinding>;
}

/** The sorted rows of one window partition, numbered from 0. Every end is exclusive. */
export interface WindowPartition {
  readonly size: number;
  argument(index: number, row: number): Value;
  /** The run of rows that tie with `row` in the window's order. */
  peersStart(row: number): number;
  peersEnd(row: number): number;
  frameStart(row: number): number;
  frameEnd(row: number): number;
}

export interface WindowBinding extends Signature {
  readonly neverNull?: boolean;
  /** Returns a function that is then called for each row of the partition, in order. */
  open(partition: WindowPartition): (row: number) => Value;
}

export interface WindowDefinition extends Description {
  readonly kind: 'window';
  readonly clauses?: readonly (keyof CallClauses)[];
  /** Whether a call may state a frame. */
  readonly takesFrame?: boolean;
  /** The frame that a function that takes none shows in its column's name. */
  readonly displayFrame?: (args: readonly string[]) => string;
  readonly bind: BindWithClauses<WindowBinding>;
}

export interface GeneratorBinding {
  readonly inputs: readonly DataType[];
  readonly fields: readonly Field[];
  /** The rows for one input row. Arguments may be null. */
  readonly run: (...args: never[]) => readonly ListValue[];
}

export interface GeneratorDefinition extends Description {
  readonly kind: 'generator';
  /** An input row that generates nothing gives one row of nulls. */
  readonly outer?: boolean;
  readonly bind: Bind<GeneratorBinding>;
}
