import { SparkError } from '@firesteel/base';
import type { RepartitionNode, SortKeyNode } from '@firesteel/planner';
import { expectCount, expectString } from '../arguments';
import type { Column } from '../column/column';
import { operandNode } from '../column/expression';
import type { AllChecked, Checked, Selectable, Selection } from '../typing/expressions';
import type { DataFrame } from './dataframe';
import { FrameSampling } from './sampling';
import { sortKeys, type SortOptions } from './sort-keys';

type HintParameter = string | number | Column;

function expectPartitions(count: unknown): number {
  if (expectCount('numPartitions', count) > 0) return count as number;
  const reason = 'The number of partitions must be at least 1.';
  throw new SparkError('INVALID_PARAMETER_VALUE.PARTITION_COUNT', reason);
}

/** A count, or columns, or a count and then columns. */
function distribution(
  method: 'hash' | 'range',
  args: readonly unknown[],
): Pick<RepartitionNode, 'method' | 'count' | 'keys'> {
  if (typeof args[0] !== 'number') return { method, keys: sortKeys('repartition', args) };
  const keys: SortKeyNode[] =
    args.length === 1 && method === 'hash' ? [] : sortKeys('repartition', args.slice(1));
  return { method, count: expectPartitions(args[0]), keys };
}

/** The methods of a `DataFrame` that decide which rows share a partition, and their order there. */
export abstract class FramePartitions<out R, out X> extends FrameSampling<R, X> {
  /** Takes a count, columns, or both. Rows that agree in the columns share a partition. With no columns, rows are dealt out evenly. */
  repartition<const Args extends Selection<X, number>>(
    ...args: AllChecked<Args, X>
  ): DataFrame<R, X> {
    return this.derive({
      kind: 'repartition',
      input: this.query.node,
      ...distribution('hash', args as readonly unknown[]),
    });
  }

  /** Takes columns, after an optional count. Each partition gets a range of their values. */
  repartitionByRange<const Args extends Selection<X, number>>(
    ...args: AllChecked<Args, X>
  ): DataFrame<R, X> {
    return this.derive({
      kind: 'repartition',
      input: this.query.node,
      ...distribution('range', args as readonly unknown[]),
    });
  }

  /** Sends each row to the partition that an INT names, modulo their number. A null names the first. */
  repartitionById<const C extends Selectable<X>>(
    numPartitions: number,
    partitionIdCol: Checked<C, X>,
  ): DataFrame<R, X> {
    const [count, keys] = [
      expectPartitions(numPartitions),
      sortKeys('repartitionById', [partitionIdCol]),
    ];
    return this.derive({ kind: 'repartition', input: this.query.node, method: 'id', count, keys });
  }

  /** Merges partitions, without a shuffle, until there are at most this many. */
  coalesce(numPartitions: number): DataFrame<R, X> {
    const count = expectPartitions(numPartitions);
    return this.derive({
      kind: 'repartition',
      input: this.query.node,
      method: 'coalesce',
      count,
      keys: [],
    });
  }

  /** As `orderBy`, but each partition is sorted on its own. */
  sortWithinPartitions<const Keys extends Selection<X, SortOptions | number>>(
    ...keys: AllChecked<Keys, X>
  ): DataFrame<R, X> {
    const sortedBy = sortKeys('sortWithinPartitions', keys as readonly unknown[]);
    return this.derive({ kind: 'sort', input: this.query.node, keys: sortedBy, global: false });
  }

  /** Advises the planner, as in `hint('broadcast')`. A hint never changes the rows, so one that is not known is passed over. */
  hint(name: string, ...parameters: (HintParameter | readonly HintParameter[])[]): DataFrame<R, X> {
    const args = parameters.flat().map(operandNode);
    return this.derive({
      kind: 'hint',
      input: this.query.node,
      name: expectString('name', name),
      args,
    });
  }
}
