/**
 * HTTP through `node:http`. `fetch` would decompress what is asked for by range, and fails on the
 * `100 Continue` that a DataNode sends unasked.
 */
import type { Agent, IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import type { Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { Fault } from './faults';

const MOST_REDIRECTS = 10;

const agents = new Map<string, Agent>();

/** Loading TLS is slow, and most programs never need it. */
function clientFor(
  protocol: string,
): Promise<Pick<typeof import('node:http'), 'request' | 'Agent'>> {
  return protocol === 'https:' ? import('node:https') : import('node:http');
}

/** Keeps connections for reuse, and ends any that is silent too long, at whatever stage it is. */
export async function agentFor(protocol: string, timeout: number): Promise<Agent> {
  const { Agent } = await clientFor(protocol);
  const key = protocol + timeout;
  if (agents.has(key)) return agents.get(key)!;
  const agent = new Agent({ keepAlive: true, timeout });
  const connect = agent.createConnection.bind(agent);
  agent.createConnection = (...args) => {
    const socket = connect(...args) as Socket;
    const silence = (): Error => Object.assign(new Error('Timed out.'), { code: 'ETIMEDOUT' });
    // Whoever is using the socket hears of the error. If nobody is, it must not be thrown.
    return socket.on('error', () => {}).on('timeout', () => socket.destroy(silence()));
  };
  agent.reuseSocket = (socket, request) => {
    // While it was idle, it had the shorter time for which the server keeps it.
    (socket as Socket).setTimeout(timeout);
    Agent.prototype.reuseSocket.call(agent, socket, request);
  };
  agents.set(key, agent);
  return agent;
}

export interface Request {
  readonly method?: string;
  readonly headers?: OutgoingHttpHeaders;
  readonly body?: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  readonly timeoutMs: number;
}

export async function send(
  url: URL,
  { method, headers, body, timeoutMs }: Request,
): Promise<IncomingMessage> {
  const [client, agent] = [await clientFor(url.protocol), await agentFor(url.protocol, timeoutMs)];
  return new Promise((resolve, reject) => {
    const request = client.request(url, { method, headers, agent }, resolve).on('error', reject);
    if (body) pipeline(body, request).catch(reject);
    else request.end();
  });
}

/** Where a response sends its client on to, if it does. */
export function redirectOf(response: IncomingMessage, from: URL): URL | undefined {
  const { statusCode = 0, headers } = response;
  if (![301, 302, 303, 307, 308].includes(statusCode) || !headers.location) return undefined;
  response.on('error', () => {}).resume();
  const to = URL.canParse(headers.location, from.href)
    ? new URL(headers.location, from)
    : undefined;
  if (to && (to.protocol === 'https:' || to.protocol === from.protocol)) return to;
  throw new Fault(
    'refused',
    'The server redirects to an address that is not valid, or is less secure.',
  );
}

/** A GET that follows redirects. A URL's password goes only where a relative address leads. */
export async function get(start: URL, request: Request): Promise<IncomingMessage> {
  let url = start;
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const response = await send(url, request);
    const next = redirectOf(response, url);
    if (!next) return response;
    url = next;
  }
  throw new Fault('refused', `The server redirects more than ${MOST_REDIRECTS} times.`);
}

/** Reads a body into the start of `target`, and returns its length. */
export async function readBody(
  body: AsyncIterable<Uint8Array>,
  target: Uint8Array,
): Promise<number> {
  let filled = 0;
  for await (const chunk of body) {
    if (filled + chunk.length > target.length) {
      throw new Fault('refused', 'The server sends more bytes than were asked for.');
    }
    target.set(chunk, filled);
    filled += chunk.length;
  }
  if (filled > 0) return filled;
  throw new Fault('transient', 'The server sends none of the bytes that were asked for.');
}
