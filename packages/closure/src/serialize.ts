import { ByteReader, ByteWriter } from './bytes';
import { Capture, type CaptureContext } from './capture/capture';
import type { SerializeHooks } from './capture/hooks';
import { Restart } from './capture/restart';
import { readGraph } from './graph/graph-reader';
import type { DeserializeHooks } from './graph/revival';
import { Refusal } from './refusal';
import { registrations } from './serializers';
import { Sharing } from './sharing';
import type { Snapshot, Taken } from './snapshot';

/**
 * Turns a value and all that it reaches into bytes that any process with the same packages can
 * revive. It reads everything before it returns, unless it first meets a package of ES modules that
 * Node cannot load synchronously.
 */
export async function serialize(value: unknown, hooks: SerializeHooks = {}): Promise<Uint8Array> {
  const warnings = new Set<string>();
  for (;;) {
    try {
      const context = { hooks, warnings, canWait: true, isIndexed: false };
      const capture = new Capture(context, registrations());
      const { bytes } = withSnapshots(write(capture, value), capture, context);
      for (const warning of warnings) hooks.warn?.(warning);
      return bytes;
    } catch (error) {
      if (!(error instanceof Restart)) throw error;
      if (error.ready) await error.ready;
    }
  }
}

/** Gives a fresh copy on each call, except that a class or symbol is made once in a thread. */
export async function deserialize(
  bytes: Uint8Array,
  hooks: DeserializeHooks = {},
): Promise<unknown> {
  const input = new ByteReader(bytes);
  const groups: unknown[] = [];
  for (let count = input.natural(); count > 0; count--) {
    groups.push(await deserialize(input.block(), hooks));
  }
  const attachments = Array.from({ length: input.natural() }, () => {
    const group = groups[input.natural()];
    const index = input.primitive(input.byte()) as number | undefined;
    return index === undefined ? group : (group as unknown[])[index];
  });
  return readGraph(new ByteReader(input.block()), attachments, hooks);
}

function write(capture: Capture, value: unknown, snapshot?: Snapshot): Uint8Array {
  try {
    capture.checkCallable(value);
    return capture.write(value);
  } catch (error) {
    throw error instanceof Refusal ? error.toTaskError(snapshot?.describeSite()) : error;
  }
}

/** Puts the bytes of the snapshots that a graph refers to in front of the graph's own. */
function withSnapshots(graph: Uint8Array, capture: Capture, context: CaptureContext): Taken {
  const { snapshots } = capture;
  const keptBefore = new Set(snapshots.flatMap(({ kept }) => kept?.taken ?? []));
  for (const { handles } of keptBefore)
    handles.forEach((handle) => context.hooks.intercept?.(handle));
  take(
    snapshots.filter(({ kept }) => !kept),
    context,
  );

  const groups = [...new Set(snapshots.map(({ kept }) => kept!.taken))];
  const positions = new Map(groups.map((group, position) => [group, position]));
  const output = new ByteWriter();
  output.natural(groups.length);
  for (const group of groups) output.block(group.bytes);
  output.natural(snapshots.length);
  for (const { kept } of snapshots) {
    output.natural(positions.get(kept!.taken)!);
    output.primitive(kept!.index);
  }
  output.block(graph);
  return {
    bytes: output.finish(),
    handles: [capture, ...groups].flatMap(({ handles }) => handles),
  };
}

/**
 * Takes each snapshot on its own, so that a later job carries only those that it needs. Those that
 * share an object are then taken again together, so that it is one object on the worker too.
 */
function take(snapshots: Snapshot[], context: CaptureContext): void {
  const sharing = new Sharing();
  const alone = new Map<Snapshot, Taken>();
  for (const snapshot of snapshots) {
    const capture = new Capture(context);
    const graph = write(capture, snapshot.value, snapshot);
    alone.set(snapshot, withSnapshots(graph, capture, context));
    sharing.add(snapshot, snapshots.length > 1 ? capture.copied : []);
  }
  for (const group of sharing.groups()) {
    const taken = group.length === 1 ? alone.get(group[0])! : takeTogether(group, context);
    group.forEach((snapshot, index) => {
      snapshot.kept = { taken, index: group.length === 1 ? undefined : index };
    });
  }
}

function takeTogether(group: Snapshot[], context: CaptureContext): Taken {
  const capture = new Capture(context);
  const values = group.map(({ value }) => value);
  return withSnapshots(write(capture, values), capture, context);
}
