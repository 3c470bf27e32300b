import { SparkError } from '@firesteel/base';
import { packageFolder } from './capture/scripts';

/** One step from a value to a part of it. */
export interface Step {
  /** As it is written in code: `.name`, `[3]`, or the name of a variable. */
  readonly text: string;
  /** For a function's variable: the file and line where the function uses it. */
  readonly place?: () => string;
}

export interface RefusalDetails {
  /** What the value is, with its article: "a Socket". */
  readonly what: string;
  /** The way out, as whole sentences. */
  readonly advice: string;
  readonly condition?: string;
  /** The line at fault, where that is inside the value. */
  readonly place?: string;
}

/** Thrown at a value that cannot travel. The graph writer adds the way to it. */
export class Refusal extends Error {
  trail: readonly Step[] = [];

  constructor(readonly details: RefusalDetails) {
    super(details.what);
  }

  /** `site` is where the user handed the function or value over. */
  toTaskError(site: string | undefined): SparkError {
    const { what, advice, condition = 'TASK_NOT_SERIALIZABLE' } = this.details;
    const place = this.usersPlace();
    const path = this.path('value');
    const lines = [
      `${path ? `\`${path}\`` : 'This'} is ${what}, which cannot be sent to a worker.`,
      place && `  Used at ${place}`,
      site && `  Needed by ${site}`,
      advice,
    ];
    return new SparkError(condition, lines.filter(Boolean).join('\n'));
  }

  toRecordError(): SparkError {
    const { what, advice } = this.details;
    const path = this.path('record');
    return new SparkError(
      'RECORD_NOT_SERIALIZABLE',
      `${path ? `\`${path}\`` : 'A record'} is ${what}, which cannot be shuffled, stored or collected. ${advice}`,
    );
  }

  /** The last line on the way that is not in a package. */
  private usersPlace(): string | undefined {
    const places = [...this.trail.map((step) => step.place?.()), this.details.place];
    return places.findLast((place) => place && !packageFolder(place));
  }

  /** Such as `save -> config.db.socket`: an arrow leads from a function to one of its variables. */
  private path(root: string): string {
    let path = '';
    for (const { text, place } of this.trail) {
      if (place) path += path ? ` -> ${text}` : text;
      else if (text) path = (path || root) + text;
    }
    // The name that Vite gives a module means nothing to its user.
    return path.replace(/__vi(te_ssr)?_import_\d+__\./g, '');
  }
}

export function withArticle(name: string): string {
  return `${/^[AEIO]/i.test(name) ? 'an' : 'a'} ${name}`;
}

export function propertyStep(key: PropertyKey): Step {
  if (typeof key !== 'string' || /^\d+$/.test(key)) return { text: `[${String(key)}]` };
  return {
    text: /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(key)
      ? `.${key}`
      : `[${JSON.stringify(key)}]`,
  };
}
