/** Stands between a program and the contexts that it makes, as `spark-submit` does. */
import { createRequire } from 'node:module';
import { SparkConf, SparkContext } from '@firesteel/api';
import type { SettingList } from '../options';

type Arguments = ConstructorParameters<typeof SparkContext>;

/** A context's arguments are `(conf)` or `(master, appName, conf)`, and the last may go by name. */
const CONF_POSITION = 2;

/**
 * Gives each context `defaults` for what the program does not set, and shows it to `onStart`.
 * Call it before the program loads `firesteel`.
 */
export function superviseContexts(
  defaults: SettingList,
  onStart: (context: SparkContext) => void,
): void {
  const checked = new SparkConf().setAll(defaults).getAll();
  const seen = new WeakSet<SparkContext>();
  const notice = (context: SparkContext): SparkContext => {
    if (!seen.has(context)) onStart(context);
    seen.add(context);
    return context;
  };
  // A session's builder comes this way too.
  const { getOrCreate } = SparkContext;
  SparkContext.getOrCreate = (...args) => notice(getOrCreate(...withDefaults(args, checked)));
  exportAsContext(
    new Proxy(SparkContext, {
      construct: (target, args, newTarget) =>
        notice(Reflect.construct(target, withDefaults(args, checked), newTarget)),
    }),
  );
}

function withDefaults(args: readonly unknown[], defaults: SettingList): Arguments {
  const merge = (conf: unknown): unknown => {
    // The context has its own complaint about anything else.
    if (conf != null && !(conf instanceof SparkConf)) return conf;
    return new SparkConf().setAll([...defaults, ...(conf?.getAll() ?? [])]);
  };
  const last = args.at(-1);
  if (last instanceof SparkConf || (args.length > CONF_POSITION && last == null)) {
    return args.with(-1, merge(last)) as Arguments;
  }
  const isNamed = typeof last === 'object' && last !== null;
  const named: { conf?: unknown } = isNamed ? last : {};
  return [
    ...(isNamed ? args.slice(0, -1) : args),
    { ...named, conf: merge(named.conf) },
  ] as Arguments;
}

/** The exports are read-only, so the entry point gets an heir of them. `import` reads that too. */
function exportAsContext(value: typeof SparkContext): void {
  const require = createRequire(__filename);
  const entry = require.cache[require.resolve('./index.cjs')]!;
  entry.exports = Object.create(entry.exports, {
    ...Object.getOwnPropertyDescriptors(entry.exports),
    SparkContext: { value, enumerable: true },
  });
}
