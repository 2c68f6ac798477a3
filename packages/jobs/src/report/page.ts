// A report as a page or a picture. The plotting library is loaded only when one is made.
import { InputError } from '@beambench/kernel';
import type * as Plots from '@beambench/plots';
import type { Content } from '../engine/job.js';
import { type Block, noteText, type Report } from './blocks.js';

export async function renderPage({ title, blocks }: Report): Promise<string> {
  const plots = await import('@beambench/plots');
  const sections: { heading?: string; blocks: Plots.Block[] }[] = [{ blocks: [] }];
  function add(block: Block | Plots.Figure): void {
    if (!block) return;
    const shown = sections[sections.length - 1].blocks;
    if (typeof block === 'string' || 'rows' in block || 'option' in block) shown.push(block);
    else if ('facts' in block) shown.push({ heading: ['Quantity', 'Value'], rows: block.facts });
    else if ('note' in block) shown.push(noteText(block.note));
    else if ('figure' in block) shown.push(block.draw(plots));
    else if ('section' in block) sections.push({ heading: block.section, blocks: [] });
    else block.onPage(plots).forEach(add);
  }
  blocks.forEach(add);
  return plots.renderReport({ title, sections });
}

type ReportWriter<Given> = (found: unknown, about: { input: Given; report: Report }) => Promise<Content>;

/** For a job's `outputs`: the whole report. */
export const asPage: Record<'html', ReportWriter<unknown>> = { html: (_, { report }) => renderPage(report) };

/** For a job's `outputs`: the report's first figure, or the one that `choose` names. */
export function asFigure<Given>(
  choose?: (input: Given) => string | undefined,
): Record<'svg' | 'png', ReportWriter<Given>> {
  const writer =
    (render: 'renderSvg' | 'renderPng'): ReportWriter<Given> =>
    async (_, { input, report }) => {
      const name = choose?.(input);
      const figures = report.blocks.filter((block) => typeof block === 'object' && 'figure' in block);
      const chosen = figures.find(({ figure }) => figure === (name ?? figure));
      if (!chosen) {
        const others = figures.map(({ figure }) => figure).join(', ') || 'none';
        throw new InputError(
          `this result has no ${name === undefined ? '' : `${name} `}plot; it has ${others}`,
        );
      }
      const plots = await import('@beambench/plots');
      return plots[render](chosen.draw(plots));
    };
  return { svg: writer('renderSvg'), png: writer('renderPng') };
}
