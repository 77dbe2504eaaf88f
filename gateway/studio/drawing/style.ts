import type { StylesheetJson } from 'cytoscape';
import type { Palette } from './colours.js';

const FONT = 'system-ui, Segoe UI, Roboto, Helvetica, Arial, sans-serif';

/** What both drawings share. An edge shows its label if it has the class `named`, or is pointed at or chosen. */
export function baseStyle({ text, muted, line, paper, accent }: Palette): StylesheetJson {
  return [
    {
      selector: 'node',
      style: { label: 'data(label)', color: text, 'font-family': FONT, 'text-wrap': 'wrap', 'overlay-opacity': 0 },
    },
    {
      selector: 'edge',
      style: {
        width: 1.25,
        'curve-style': 'bezier',
        'line-color': line,
        'target-arrow-shape': 'triangle',
        'target-arrow-color': line,
        'source-arrow-color': line,
        'arrow-scale': 0.9,
        color: muted,
        'font-family': FONT,
        'font-size': 11,
        'text-wrap': 'wrap',
        'text-background-color': paper,
        'text-background-opacity': 1,
        'text-background-padding': '2px',
        'overlay-opacity': 0,
      },
    },
    { selector: 'edge.undirected', style: { 'target-arrow-shape': 'none' } },
    { selector: 'edge.named, edge.hover, edge.chosen', style: { label: 'data(label)' } },
    {
      selector: 'edge.hover, edge.chosen, edge.strong',
      style: {
        width: 2,
        color: text,
        'line-color': accent,
        'target-arrow-color': accent,
        'source-arrow-color': accent,
        'z-index': 2,
      },
    },
  ];
}
