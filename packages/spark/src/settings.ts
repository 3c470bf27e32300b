import { defineSetting } from '@firesteel/base';

function parsePath(text: string): string {
  if (!/^[^\0\n]+$/.test(text)) throw new Error('expected a path.');
  return text;
}

export const EXECUTOR_NODE = defineSetting({
  key: 'spark.firesteel.executor.node',
  description: "Node on a Spark cluster's executors: a path there, or a name on their PATH.",
  fallback: 'node',
  parse: parsePath,
});

export const SHIPPED_NODE = defineSetting({
  key: 'spark.firesteel.executor.shipNode',
  description: "A Node binary on this machine, built for the executors' system, to send to them.",
  parse: parsePath,
});

export const EXECUTOR_PACKAGES = defineSetting({
  key: 'spark.firesteel.executor.nodeModules',
  description: 'A node_modules folder on executors, whose packages take the place of those sent.',
  parse: parsePath,
});
