import cytoscape, { type Core, type ElementDefinition, type StylesheetJson } from 'cytoscape';
import dagre from 'cytoscape-dagre';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { distinctEdgeTypes, type Model } from '../api/model.js';
import { Canvas } from '../drawing/canvas.js';
import { colourOf, paletteOf } from '../drawing/colours.js';
import { baseStyle } from '../drawing/style.js';
import { isDark } from '../theme.js';
import { numeral } from '../ui/format.js';
import type { Declaration } from './outline.js';

cytoscape.use(dagre);

interface Props {
  model: Model;
  /** What the editor declares. The part that the store lacks is drawn dashed. */
  declared: readonly Declaration[];
  selected: string | undefined;
  onSelect(type: string | undefined): void;
  onOpen(type: string): void;
}

/** With more lines than this, their labels would cover each other, so only those of the chosen type show. */
export const MOST_LABELLED = 16;

function elementsOf(model: Model, declared: readonly Declaration[], dark: boolean): ElementDefinition[] {
  const unstored = (kind: string, stored: readonly { name: string }[]): Declaration[] =>
    declared.filter((each) => each.kind === kind && !stored.some(({ name }) => name === each.name));
  const boxes = new Map([
    ...model.nodeTypes.map(({ name, count }) => [name, numeral(count)] as const),
    ...unstored('node', model.nodeTypes).map(({ name }) => [name, 'new'] as const),
  ]);
  const arrows = [
    ...distinctEdgeTypes(model.edgeTypes).map(({ name, reciprocal, count, from, to }) => {
      const names = reciprocal && reciprocal !== name ? `${name} / ${reciprocal}` : name;
      return { from, to, label: `${names}  ${numeral(count)}`, isNew: false };
    }),
    ...unstored('edge', model.edgeTypes).map(({ name, from, to }) => ({ from, to, label: name, isNew: true })),
  ];
  const pairs = arrows.flatMap((arrow) =>
    arrow.from.flatMap((source) => arrow.to.map((target) => ({ ...arrow, source, target }))),
  );
  // Edge types with the same ends share one line.
  const lines = Map.groupBy(
    pairs.filter(({ source, target }) => boxes.has(source) && boxes.has(target)),
    ({ source, target }) => `${source} ${target}`,
  );
  return [
    ...[...boxes].map(([id, count]) => ({
      data: {
        id,
        label: `${id}\n${count}`,
        width: Math.max(id.length, count.length) * 8.4 + 28,
        border: colourOf(id),
        fill: dark ? colourOf(id, 19, 32) : colourOf(id, 95, 80),
      },
      classes: count === 'new' ? 'new' : '',
    })),
    ...[...lines].map(([id, shared]) => ({
      data: {
        id,
        source: shared[0]?.source,
        target: shared[0]?.target,
        label: shared.map(({ label }) => label).join('\n'),
      },
      classes: `${lines.size <= MOST_LABELLED ? 'named' : 'crowded'} ${shared.some(({ isNew }) => isNew) ? 'new' : ''}`,
    })),
  ];
}

function styleOf(dark: boolean): StylesheetJson {
  const palette = paletteOf(dark);
  return [
    ...baseStyle(palette),
    {
      selector: 'node',
      style: {
        shape: 'round-rectangle',
        width: 'data(width)',
        height: 48,
        'background-color': 'data(fill)',
        'border-color': 'data(border)',
        'border-width': 1.5,
        'font-size': 14,
        'line-height': 1.25,
        'text-valign': 'center',
      },
    },
    { selector: 'edge', style: { 'font-size': 12, 'line-height': 1.25, 'control-point-step-size': 70 } },
    { selector: 'edge:loop', style: { 'loop-direction': '90deg', 'loop-sweep': '-35deg' } },
    { selector: 'node.new', style: { 'border-style': 'dashed' } },
    { selector: 'edge.new', style: { 'line-style': 'dashed' } },
    { selector: 'node.chosen, node.hover', style: { 'border-width': 3 } },
    { selector: 'edge.near', style: { 'line-color': palette.accent, 'target-arrow-color': palette.accent } },
    { selector: 'node.far', style: { opacity: 0.35 } },
    { selector: 'edge.far', style: { opacity: 0.2 } },
  ];
}

function arrange(cy: Core): void {
  const isCrowded = cy.edges('.crowded').nonempty();
  const options: dagre.DagreLayoutOptions = {
    name: 'dagre',
    nodeSep: isCrowded ? 18 : 150,
    edgeSep: isCrowded ? 10 : 40,
    rankSep: isCrowded ? 46 : 110,
    useDagreEdgeControlPoints: isCrowded,
    automaticDagreEdgeStyle: isCrowded,
  };
  cy.layout(options).run();
}

export function Diagram({ model, declared, selected, onSelect, onOpen }: Props): VNode {
  const dark = isDark.value;
  const elements = useMemo(() => elementsOf(model, declared, dark), [model, declared, dark]);
  const style = useMemo(() => styleOf(dark), [dark]);
  return (
    <Canvas
      label="Diagram of the schema"
      {...{ elements, style, arrange, selected, onOpen }}
      // A line's id starts with the type that it leaves.
      onSelect={(id) => onSelect(id?.split(' ')[0])}
    />
  );
}
