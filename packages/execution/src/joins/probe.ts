/** Emits the look-up of the current row in a join table. */
import { SparkError } from '@firesteel/base';
import { BOOLEAN, layoutOf } from '@firesteel/columnar';
import { emitExpression, emitGuard } from '../codegen/expressions';
import { asKey, emitHash, sameKey } from '../codegen/keys';
import { anyOf, NEVER, type Operand } from '../codegen/operand';
import type { Scope } from '../codegen/scope';
import type { JoinTable } from './table';
import type { ProbeStep } from '../pipeline/spec';

export function tooManyRows(): SparkError {
  return new SparkError(
    'SCALAR_SUBQUERY_TOO_MANY_ROWS',
    'A subquery that is used as one value gave more than one row. Aggregate it, or add LIMIT 1.',
  );
}

export function emitProbe(scope: Scope, step: ProbeStep): void {
  const probe = new Probe(scope, step);
  switch (step.type) {
    case 'inner':
      return probe.openMatches(probe.emitFirstCandidate());
    case 'left':
    case 'single':
      return probe.openMatchesOrNulls();
    case 'semi':
      return scope.code.line(`if (!${probe.emitHasMatch()}) continue;`);
    case 'anti':
      return scope.code.line(`if (${probe.emitHasMatch()}) continue;`);
    case 'mark':
      return scope.set(step.mark!, { type: BOOLEAN, value: probe.emitHasMatch(), isNull: NEVER });
  }
}

class Probe {
  private readonly keys: readonly Operand[];
  private readonly isDense: string;
  private readonly links: string;
  private readonly isUnique: string;

  constructor(
    private readonly scope: Scope,
    private readonly step: ProbeStep,
  ) {
    this.keys = step.keys.map((key) => asKey(scope.code, emitExpression(scope, key)));
    const [layout, ...others] = step.keys.map((key) => layoutOf(key.type));
    const mayBeDense = others.length === 0 && (layout === 'int' || layout === 'exact');
    this.isDense = mayBeDense ? this.member('isDense') : NEVER;
    this.links = this.member('links');
    this.isUnique = this.member('isUnique');
  }

  /** Returns the variable that holds the head of the row's chain. */
  emitFirstCandidate(): string {
    const { code } = this.scope;
    const heads = this.member('heads');
    const strictKeys = this.keys.filter((_, i) => this.step.layout.keys[i].operator !== '<=>');
    const first = code.variable('first', '-1');
    code.block(`if (!${anyOf(strictKeys.map((key) => key.isNull))})`, () => {
      if (this.isDense !== NEVER) {
        const { value } = this.keys[0];
        code.block(`if (${this.isDense})`, () => {
          const offset = code.define(
            'offset',
            `typeof ${value} === 'number' ? ${value} - ${this.member('min')} : -1`,
          );
          code.line(
            `if (${offset} >= 0 && ${offset} < ${heads}.length) ${first} = ${heads}[${offset} | 0];`,
          );
        });
      }
      code.block(`if (!${this.isDense})`, () => {
        code.line(`${first} = ${heads}[${emitHash(code, this.keys)} >>> ${this.member('shift')}];`);
      });
    });
    return first;
  }

  /** Opens a loop over the matching rows from `first` on, and puts the table's columns in scope. */
  openMatches(first: string, row = this.scope.code.name('match')): void {
    const { scope, step } = this;
    const { code } = scope;
    code.open(`for (let ${row} = ${first}; ${row} >= 0; ${row} = ${this.after(row)})`);
    scope.setStored(step.layout.columns, { table: step.table, row });
    code.block(`if (!${this.isDense})`, () => {
      step.layout.keys.forEach(({ column }, i) => {
        code.line(`if (!${sameKey(code, this.keys[i], scope.read(column))}) continue;`);
      });
    });
    emitGuard(scope, step.condition);
    if (step.marksTable) code.line(`${this.member('matched')}[${row}] = 1;`);
  }

  /** Opens a loop that runs for each match or, if there is none, once with a row of nulls. */
  openMatchesOrNulls(): void {
    const { scope, step } = this;
    const { code } = scope;
    const next = code.variable('next', this.emitFirstCandidate());
    const isFirst = code.name('isFirst');
    code.open(`for (let ${isFirst} = true; ${isFirst} || ${next} >= 0; ${isFirst} = false)`);
    const row = this.emitFind(next);
    code.line(`if (${row} < 0 && !${isFirst}) break;`);
    code.line(`${next} = ${row} < 0 ? -1 : ${this.after(row)};`);
    if (step.type === 'single') code.line(`if (!${isFirst}) throw ${code.call(tooManyRows)};`);
    scope.setStored(step.layout.columns, { table: step.table, row, isOptional: true });
  }

  emitHasMatch(): string {
    const found = `${this.emitFind(this.emitFirstCandidate())} >= 0`;
    if (this.step.layout.keys[0]?.operator !== '=?') return `(${found})`;
    const { hasRows, hasNullKey } = this.step.wholeSide ?? {
      hasRows: `${this.member('rows')}.length > 0`,
      hasNullKey: this.member('hasNullKey'),
    };
    return `(${found} || ${hasNullKey} || (${this.keys[0].isNull} && ${hasRows}))`;
  }

  /** Returns the variable that holds the first matching row from `first` on, or -1. */
  private emitFind(first: string): string {
    const { code } = this.scope;
    const found = code.variable('found', '-1');
    code.block(`if (${first} >= 0)`, () => {
      const row = code.name('candidate');
      this.openMatches(first, row);
      code.line(`${found} = ${row};`);
      code.line('break;');
    });
    return found;
  }

  private after(row: string): string {
    return `(${this.isUnique} ? -1 : ${this.links}[${row}])`;
  }

  private member(name: keyof JoinTable): string {
    return this.scope.code.hoist(name, `tables[${this.step.table}].${name}`);
  }
}
