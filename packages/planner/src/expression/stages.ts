/** The two halves of an aggregate call that the optimizer has split. Its state travels as a struct. */
import { field, structType, type DataType, type ListValue } from '@firesteel/columnar';
import type { Accumulator, AggregateBinding } from '@firesteel/functions';

function stateTypeOf({ state }: AggregateBinding): DataType {
  return structType(state.map((type, part) => field(`part${part}`, type)));
}

/** An accumulator's methods, to be spread into another. Bound functions can still be inlined. */
function methodsOf(accumulator: Accumulator): Accumulator {
  return {
    resize: accumulator.resize.bind(accumulator),
    update: accumulator.update.bind(accumulator),
    save: accumulator.save.bind(accumulator),
    merge: accumulator.merge.bind(accumulator),
    result: accumulator.result.bind(accumulator),
  };
}

/** Takes the call's rows, and gives its state. */
export function savingStage(whole: AggregateBinding): AggregateBinding {
  function create(): Accumulator {
    const inner = whole.create();
    const result = (group: number): ListValue => whole.state.map((_, i) => inner.save(group, i));
    return { ...methodsOf(inner), result };
  }
  return { ...whole, returns: stateTypeOf(whole), neverNull: true, create };
}

/** Takes such states, and gives the call's result. */
export function mergingStage(whole: AggregateBinding): AggregateBinding {
  function create(): Accumulator {
    const inner = whole.create();
    const update = (group: number, state: never[]): void => inner.merge(group, ...state);
    return { ...methodsOf(inner), update };
  }
  return { ...whole, inputs: [stateTypeOf(whole)], takesNulls: false, takesUtf8: false, create };
}
