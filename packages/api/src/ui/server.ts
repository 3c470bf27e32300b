/** An HTTP server that only this machine can read, and no page of another site. */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Resource {
  readonly type: string;
  readonly body: string;
  /** 200 unless given. */
  readonly status?: number;
}

/** Gives what is at a path, if anything. */
export type Site = (path: string) => Resource | undefined;

const LOOPBACK = '127.0.0.1';
const FURTHER_PORTS = 16;
const LAST_PORT = 65535;

/**
 * A site that points its own name at this machine still sends that name. Any port will do, since a
 * tunnel may have another than ours.
 */
const OWN_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
  Allow: 'GET, HEAD',
};

function refusal(status: number, body: string): Resource {
  return { status, type: 'text/plain', body };
}

function answer({ headers, method, url = '/' }: IncomingMessage, site: Site): Resource {
  if (!OWN_HOST.test(headers.host ?? '')) return refusal(403, 'Open this page as localhost.');
  if (method !== 'GET' && method !== 'HEAD') return refusal(405, 'This page can only be read.');
  try {
    return site(url.split('?')[0]) ?? refusal(404, 'There is no such page.');
  } catch (error) {
    return refusal(500, `This page could not be drawn: ${error}`);
  }
}

async function listen(server: Server, first: number): Promise<void> {
  const last = Math.min(LAST_PORT, first + FURTHER_PORTS);
  for (let port = first; port <= last; port++) {
    try {
      return void (await once(server.listen(port, LOOPBACK), 'listening'));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    }
  }
  throw new Error(`ports ${first} to ${last} are taken`);
}

/** Listens on `port`, or on one of the next few if that is taken. */
export async function serve(port: number, site: Site): Promise<{ url: string; server: Server }> {
  const server = createServer((request, response) => {
    const { status = 200, type, body } = answer(request, site);
    response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` }).end(body);
  });
  await listen(server, port);
  return { url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`, server };
}
