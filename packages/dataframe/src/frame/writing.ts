import { FrameBridges } from './bridges';

/** The methods of a `DataFrame` that save its rows. */
export abstract class FrameWriting<out R, out X> extends FrameBridges<R, X> {}
