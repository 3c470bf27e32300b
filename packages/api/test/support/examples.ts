/**
 * The lines that programs in `examples/rdd` print. The figures for vega-datasets were worked out
 * separately, with Python's csv and json modules.
 */
export const RDD_EXAMPLES: [name: string, lines: string[]][] = [
  ['means-by-species', ['Adelie: 3700.7 g', 'Chinstrap: 3733.1 g', 'Gentoo: 5076.0 g']],
  [
    'ratings',
    [
      'ada: 4',
      'ben: 3',
      'cy: 3.5',
      'di: 4',
      'The Long Shuffle: 75%',
      'Lazy Until Dawn: 33%',
      'Partition Zero: 0%',
    ],
  ],
  ['word-count', ['man: 53', 'love: 31', 'movie: 31']],
  ['to-dataframe-and-back', ['AK: 263', 'TX: 209', 'CA: 205']],
  ['library-in-map', ['/recipes/creme-brulee', '/recipes/jalapeno-poppers']],
  ['http-lookups', ['SEA: Seattle', 'XXX: unknown', 'ANC: Anchorage', 'HNL: Honolulu']],
];
