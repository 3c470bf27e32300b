import type { RefusalDetails } from '../refusal';

/** An instance travels as `handle`, which `reviveHandle` gets on the other side, or is refused. */
export type Interception = { readonly handle: unknown } | { readonly refuse: RefusalDetails };

export interface SerializeHooks {
  /** Sees every class instance, and sees again those that are handles in a kept snapshot. */
  intercept?(instance: object): Interception | undefined;
  warn?(message: string): void;
}
