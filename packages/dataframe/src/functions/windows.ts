import { family } from './family';

export const { cume_dist, dense_rank, percent_rank, rank, row_number } = family([], 'number!');

export const { ntile } = family(['value'], 'number!');

export const { lag, lead } = family(['column', 'value offset?', 'value default?'], 'same?');

export const { nth_value } = family(['column', 'value', 'value ignoreNulls?'], 'same?');

export const { counter_diff } = family(['column', 'column startTime?'], 'numeric?');

export const { window } = family(
  ['column', 'value', 'value slideDuration?', 'value startTime?'],
  'span!',
  (call) => {
    const [time, duration, slide = duration, start] = call.args;
    return start ? { ...call, args: [time, duration, slide, start] } : call;
  },
);

export const { session_window } = family(['column', 'value'], 'span!');

export const { window_time } = family(['column'], 'date');
