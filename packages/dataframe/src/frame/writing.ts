import { DataFrameWriter } from '../session/writer';
import { FrameBridges } from './bridges';

/** The methods of a `DataFrame` that save its rows. */
export abstract class FrameWriting<out R, out X> extends FrameBridges<R, X> {
  /** Saves the rows to files, a table or a database, as in `await df.write.parquet('out')`. */
  get write(): DataFrameWriter {
    return new DataFrameWriter(this.query);
  }
}
