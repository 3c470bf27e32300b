import { SparkError } from '@firesteel/base';
import type {
  ExpressionNode,
  FrameBoundNode,
  SortKeyNode,
  WindowFrameNode,
  WindowNode,
} from '@firesteel/planner';
import { bindWindows, type WindowDefinition, type WindowReference } from '../build/windows';
import { LiteralGrammar } from './literals';

export abstract class WindowGrammar extends LiteralGrammar {
  /** The names after `OVER` that no WINDOW clause has answered yet. */
  protected windowReferences: WindowReference[] = [];

  protected expressions(): ExpressionNode[] {
    return this.list(() => this.sub(this.expression));
  }

  protected readonly sortKeys = this.RULE('sortKeys', (): SortKeyNode[] =>
    this.list(() => {
      const expression = this.sub(this.expression);
      const descending = this.acceptOne('ASC', 'DESC') === 'DESC';
      const nulls = this.after(['NULLS'], () => this.takeOne('FIRST', 'LAST'));
      return { expression, descending, nullsFirst: nulls ? nulls === 'FIRST' : !descending };
    }),
  );

  protected readonly over = this.RULE('over', (): WindowNode => {
    const start = this.take('OVER');
    const window = this.sub(this.window);
    if (typeof window !== 'string') return window;
    const unfilled = { partitionBy: [], orderBy: [], position: this.since(start) };
    this.windowReferences.push({ name: window, window: unfilled });
    return unfilled;
  });

  /** An optional WINDOW clause, for the references made since there were `earlier` of them. */
  protected windowClause(earlier: number): void {
    this.when(this.at('WINDOW', 'name', 'AS'), () => {
      this.take('WINDOW');
      const definitions = this.list(() => this.sub(this.windowDefinition));
      this.ACTION(() => {
        const unbound = bindWindows(this.windowReferences.splice(earlier), definitions);
        for (const reference of unbound) this.windowReferences.push(reference);
      });
    });
  }

  private readonly windowDefinition = this.RULE('windowDefinition', (): WindowDefinition => {
    const start = this.LA(1);
    const name = this.sub(this.identifier);
    this.take('AS');
    return { name, window: this.sub(this.window), position: this.since(start) };
  });

  private readonly window = this.RULE('window', (): WindowNode | string => {
    const name = (): string => this.sub(this.namePiece)[0];
    return this.choose<WindowNode | string>('a window', [
      { ALT: name },
      { GATE: () => this.at('(', 'name', ')'), ALT: () => this.parenthesized(name) },
      { ALT: () => this.windowSpecification() },
    ]);
  });

  private windowSpecification(): WindowNode {
    const start = this.take('(');
    const partitionBy = this.when(this.is(1, 'PARTITION', 'DISTRIBUTE', 'CLUSTER'), () => {
      this.take('name', 'BY');
      return this.expressions();
    });
    const orderBy = this.when(this.is(1, 'ORDER', 'SORT'), () => {
      this.take('name', 'BY');
      return this.sub(this.sortKeys);
    });
    const frame = this.when(this.is(1, 'ROWS', 'RANGE'), () => this.sub(this.frame));
    this.take(')');
    const position = this.since(start);
    return { partitionBy: partitionBy ?? [], orderBy: orderBy ?? [], frame, position };
  }

  private readonly frame = this.RULE('frame', (): WindowFrameNode => {
    const first = this.LA(1);
    const unit = this.takeOne('ROWS', 'RANGE') === 'ROWS' ? 'rows' : 'range';
    const isSpan = this.accept('BETWEEN');
    const start = this.sub(this.frameBound);
    const end = this.when(isSpan, () => {
      this.take('AND');
      return this.sub(this.frameBound);
    });
    if (start.kind === 'unboundedFollowing' || end?.kind === 'unboundedPreceding') {
      throw new SparkError(
        'DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_INVALID_BOUND',
        'A frame cannot start at UNBOUNDED FOLLOWING or end at UNBOUNDED PRECEDING.',
        { position: this.since(first) },
      );
    }
    return { unit, start, end: end ?? { kind: 'currentRow' } };
  });

  private readonly frameBound = this.RULE('frameBound', (): FrameBoundNode => {
    const currentRow = (): FrameBoundNode => {
      this.take('CURRENT', 'ROW');
      return { kind: 'currentRow' };
    };
    const distant = (): FrameBoundNode => {
      const offset = this.when(!this.accept('UNBOUNDED'), () => this.sub(this.expression));
      const isBefore = this.takeOne('PRECEDING', 'FOLLOWING') === 'PRECEDING';
      if (offset) return { kind: isBefore ? 'preceding' : 'following', offset };
      return { kind: isBefore ? 'unboundedPreceding' : 'unboundedFollowing' };
    };
    return this.choose('a frame bound', [{ ALT: currentRow }, { ALT: distant }]);
  });
}
