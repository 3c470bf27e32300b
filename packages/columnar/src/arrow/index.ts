export * from './buffers';
export * from './incoming';
export * from './outgoing';
