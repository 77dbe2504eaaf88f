import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { type Choice, SelectField, TextField } from '../ui/controls.js';
import { options } from './batch.js';

const DETECT: Choice = ['', 'Detect'];

/** The server's messages name a choice by its flag, so each shows that too. */
const SELECTS: readonly (readonly [
  'mode' | 'delimiter' | 'decimal' | 'dateOrder',
  string,
  string,
  readonly Choice[],
])[] = [
  [
    'mode',
    'What is stored already',
    '--mode',
    [
      ['', 'Update it'],
      ['merge', 'Replace it whole'],
      ['append', 'Refuse the row'],
      ['overwrite', 'Keep only these files'],
    ],
  ],
  [
    'delimiter',
    'Cells end at',
    '--delimiter',
    [DETECT, [',', 'A comma'], [';', 'A semicolon'], ['\t', 'A tab'], ['|', 'A bar']],
  ],
  ['decimal', 'Decimal mark', '--decimal', [DETECT, ['point', 'Point: 1,234.5'], ['comma', 'Comma: 1.234,5']]],
  [
    'dateOrder',
    'Order of dates',
    '--date-order',
    [DETECT, ['dmy', 'Day, month, year'], ['mdy', 'Month, day, year'], ['ymd', 'Year, month, day']],
  ],
];

const FLAGS = /--(delimiter|decimal|date-order|encoding|footer-rows)\b/;

/** Opens by itself when `advice` asks for one of its choices. */
export function ReadingOptions({ advice }: { advice: string }): VNode {
  const details = useRef<HTMLDetailsElement>(null);
  const isAskedFor = FLAGS.test(advice);
  useEffect(() => {
    if (isAskedFor && details.current) details.current.open = true;
  }, [isAskedFor]);
  const set = (name: string, value: string | number | undefined): void => {
    options.value = { ...options.value, [name]: value };
  };
  return (
    <details class="card" ref={details}>
      <summary>Options</summary>
      <div class="choices inset">
        {SELECTS.map(([name, label, hint, choices]) => (
          <SelectField
            key={name}
            {...{ label, hint, choices }}
            value={options.value[name] ?? ''}
            onChange={(value) => set(name, value || undefined)}
          />
        ))}
        <TextField
          label="Encoding"
          hint="--encoding"
          placeholder="Detect"
          suggestions={['utf-8', 'utf-16le', 'windows-1252', 'windows-1251', 'shift_jis', 'gbk']}
          value={options.value.encoding ?? ''}
          onChange={(value) => set('encoding', value || undefined)}
        />
        <TextField
          type="number"
          label="Last rows to leave out"
          hint="--footer-rows"
          value={String(options.value.footerRows ?? '')}
          onChange={(value) => set('footerRows', value === '' ? undefined : Number(value))}
        />
      </div>
    </details>
  );
}
