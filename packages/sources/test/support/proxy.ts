import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** When to cut a connection. Bytes are counted for each connection, from when the rule is set. */
export interface Cut {
  /** After this many bytes from the server. */
  readonly afterReceiving?: number;
  /** After this many bytes from the client. */
  readonly afterSending?: number;
  /** In place of the answer to a request that matches, so the server has acted on it. */
  readonly beforeAnswerTo?: RegExp;
  /** How many connections to cut. The default is one. */
  readonly times?: number;
}

/** A TCP proxy on loopback, in front of a test's server, that cuts connections when told to. */
export async function startProxy(serverPort: number) {
  const sockets = new Set<Socket>();
  let rule: Cut = {};
  const counts = { cuts: 0, sent: 0, received: 0 };

  function relay(client: Socket) {
    const server = connect(serverPort, '127.0.0.1');
    let seen = { rule, sent: 0, received: 0, isAsked: false };

    function forward(from: Socket, to: Socket, direction: 'sent' | 'received') {
      sockets.add(from.setNoDelay());
      from.on('error', () => to.destroy());
      from.on('close', () => sockets.delete(from) && to.end());
      from.on('data', (chunk: Buffer) => {
        if (to.writableEnded || to.destroyed) return void from.destroy();
        if (seen.rule !== rule) seen = { rule, sent: 0, received: 0, isAsked: false };
        const room = counts.cuts < (rule.times ?? 1) ? roomFor(direction) : Infinity;
        if (direction === 'sent' && rule.beforeAnswerTo?.test(chunk.toString('latin1'))) {
          seen.isAsked = true;
        }
        seen[direction] += chunk.length;
        counts[direction] += Math.min(chunk.length, Math.max(room, 0));
        if (chunk.length > room) {
          counts.cuts++;
          to.end(chunk.subarray(0, Math.max(room, 0)), () => to.destroy());
          from.destroy();
        } else if (!to.write(chunk)) {
          from.pause();
          to.once('drain', () => from.resume());
        }
      });
      from.on('close', () => to.resume());
    }

    function roomFor(direction: 'sent' | 'received') {
      if (direction === 'sent') return (rule.afterSending ?? Infinity) - seen.sent;
      return seen.isAsked ? 0 : (rule.afterReceiving ?? Infinity) - seen.received;
    }

    forward(client, server, 'sent');
    forward(server, client, 'received');
  }

  const listener = createServer(relay).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  return {
    port: (listener.address() as AddressInfo).port,
    /** The connections cut and the bytes passed, since the last call of `cut`. */
    counts,
    /** Sets the rule, and zeroes the counts. With no rule, nothing is cut. */
    cut(next: Cut = {}) {
      rule = { ...next };
      Object.assign(counts, { cuts: 0, sent: 0, received: 0 });
    },
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(listener.close(), 'close');
    },
  };
}
