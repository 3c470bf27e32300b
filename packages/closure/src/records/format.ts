/**
 * A block is its records one after another, each a tag and then its contents. A shape or class is
 * spelled out where a block first uses it, and goes by its number afterwards.
 */
export const enum RecordTag {
  Pair = 16, // FIRST_FREE_TAG
  Array,
  /** A shape's number, then a value for each of its keys. */
  Object,
  /** Defines the next shape, and is followed by the value that needed it. */
  Shape,
  /** Defines the next class, and is followed by the value that needed it. */
  Class,
  /** A class's number, then the data from its registered serializer. */
  Serialized,
  Date,
  Map,
  Set,
  Binary,
  /** A whole record in the general format, which has cycles and the rarer types. */
  Graph,
  /** The number of a class or a package's function, which is defined as a class is. */
  Function,
}

/** In a shape, the class number of a plain object. Other classes count from 1. */
export const PLAIN = 0;
