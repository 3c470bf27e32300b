import { Readable, type Writable } from 'node:stream';
import type * as Grpc from '@grpc/grpc-js';
import { parse } from 'protobufjs';
import { loadPeer } from '@firesteel/base';
import type { Address } from './address';
import { PROTOCOL, SERVICE, type Message, type Method, type Responses } from './messages';

/** What a Spark Connect server accepts unless it is set otherwise. */
const LARGEST_MESSAGE = 128 * 2 ** 20;

export type ResponseStream<M extends Method> = AsyncIterable<Responses[M]> & { cancel(): void };

type Signature<M extends Method> = [
  path: string,
  encode: (request: Message) => Buffer,
  decode: (bytes: Buffer) => Responses[M],
];

function channelOptions({ isLoopback, keepAlive }: Address): Grpc.ChannelOptions {
  return {
    'grpc.max_send_message_length': LARGEST_MESSAGE,
    'grpc.max_receive_message_length': LARGEST_MESSAGE,
    'grpc.initial_reconnect_backoff_ms': 100,
    'grpc.max_reconnect_backoff_ms': 5000,
    'grpc.use_local_subchannel_pool': 1,
    // The library's own retries would hold a copy of every upload.
    'grpc.enable_retries': 0,
    'grpc.enable_http_proxy': isLoopback ? 0 : 1,
    ...(keepAlive && {
      'grpc.keepalive_time_ms': keepAlive.everyMs,
      'grpc.keepalive_timeout_ms': keepAlive.timeoutMs,
    }),
  };
}

/** The three kinds of gRPC call. It keeps the process alive only while one is under way. */
export class Channel {
  private readonly grpc = loadPeer<typeof Grpc>('@grpc/grpc-js', 'Running on a Spark cluster');
  private readonly types = parse(PROTOCOL).root;
  private readonly client: Grpc.Client;
  private readonly headers = new this.grpc.Metadata();

  constructor(address: Address) {
    const { credentials, Client } = this.grpc;
    const security = address.useTls ? credentials.createSsl() : credentials.createInsecure();
    this.client = new Client(`dns:${address.endpoint}`, security, channelOptions(address));
    for (const [name, value] of address.headers) this.headers.set(name, value);
  }

  call<M extends Method>(method: M, request: Message, timeoutMs: number): Promise<Responses[M]> {
    const options = { deadline: Date.now() + timeoutMs };
    return new Promise((resolve, reject) => {
      this.client.makeUnaryRequest(
        ...this.signature(method),
        request,
        this.headers.clone(),
        options,
        (error, response) => (error ? reject(error) : resolve(response!)),
      );
    });
  }

  receive<M extends Method>(method: M, request: Message): ResponseStream<M> {
    const headers = this.headers.clone();
    const stream = this.client.makeServerStreamRequest(...this.signature(method), request, headers);
    // Cancelling raises an error after the reader has left.
    return stream.on('error', () => {});
  }

  send<M extends Method>(method: M, requests: Iterable<Message>): Promise<Responses[M]> {
    return new Promise((resolve, reject) => {
      const stream = this.client.makeClientStreamRequest(
        ...this.signature(method),
        this.headers.clone(),
        (error, response) => (error ? reject(error) : resolve(response!)),
      );
      Readable.from(requests)
        .on('error', reject)
        .pipe(stream as unknown as Writable);
    });
  }

  close(): void {
    this.client.close();
  }

  private signature<M extends Method>(method: M): Signature<M> {
    const request = this.types.lookupType(`${method}Request`);
    const answering = method === 'ReattachExecute' ? 'ExecutePlan' : method;
    const response = this.types.lookupType(`${answering}Response`);
    return [
      `${SERVICE}/${method}`,
      (message) => request.encode(message).finish() as Buffer,
      (bytes) => response.decode(bytes) as unknown as Responses[M],
    ];
  }
}
