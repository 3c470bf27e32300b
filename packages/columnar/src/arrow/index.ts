export * from './buffers';
export * from './incoming';
export * from './library';
export * from './outgoing';
