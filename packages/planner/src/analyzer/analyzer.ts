/**
 * Turns a query as it was written into a typed plan, in one pass from its sources up.
 * `queries/resolve.ts` and `expressions/resolve.ts` are the two ways in.
 */
import { SparkError } from '@firesteel/base';
import type { DataType, Value } from '@firesteel/columnar';
import { Catalog } from '../catalog';
import { refusingOverflow } from '../overflow';
import type { Plan } from '../plan/nodes';
import type { ExpressionNode, FrameNode } from '../syntax';
import { newContext, type AnalyzerHost, type ConstantHost, type Context } from './context';
import { constantOf } from './expressions/constants';
import { resolveAlone } from './expressions/resolve';
import { Memory } from './memory';
import { analyzeFrame } from './queries/frames';
import { resolveInsert, type InsertTarget } from './queries/insert';
import { seal } from './resolved';

/**
 * Remembers each DataFrame's analysis and each source's schema, so a session needs a new one
 * whenever its tables, settings or caches change.
 */
export class Analyzer {
  private readonly memory: Memory;

  constructor(private readonly host: AnalyzerHost) {
    this.memory = new Memory(host);
  }

  /** A plan whose output is the result's columns, with their names. */
  analyze(frame: FrameNode): Promise<Plan> {
    return this.run(frame, (context) => seal(analyzeFrame(frame, context).resolved));
  }

  /** A plan whose output is the target's columns, with their types. */
  analyzeInsert(frame: FrameNode, target: InsertTarget): Promise<Plan> {
    return this.run(frame, (context) => resolveInsert(frame.query, target, context));
  }

  private async run(frame: FrameNode, resolve: (context: Context) => Plan): Promise<Plan> {
    const ancestors = await this.memory.prepare(frame);
    const context = newContext(this.host, this.memory, frame.catalog);
    // Oldest first, so that a long chain of DataFrames needs no deep recursion.
    for (const ancestor of ancestors) {
      try {
        analyzeFrame(ancestor, context);
      } catch {
        // It may be a subquery that names outer columns. If not, its use raises the error.
      }
    }
    return refusingOverflow(() => resolve(context));
  }
}

/** Computes an expression that reads no table. */
export function evaluateConstant(
  node: ExpressionNode,
  host: ConstantHost,
): { readonly type: DataType; readonly value: Value } {
  const context = newContext(host, new Memory(), Catalog.empty());
  const expression = refusingOverflow(() => resolveAlone(node, context));
  const constant = expression && constantOf(expression, context);
  if (constant) return { type: expression.type, value: constant.value };
  throw new SparkError('NOT_A_CONSTANT_STRING.NOT_CONSTANT', 'This must be a constant.', {
    position: node.position,
  });
}
