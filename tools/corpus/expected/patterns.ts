// What we read of pattern files, under the keys of their `expected.json`.
import { asRealizedGain, patternSummary } from '@beambench/analysis';
import type { DataFile } from '@beambench/formats';
import { highest, lowest, type Pattern, sum } from '@beambench/kernel';
import type { Facts } from './differences.js';

const TIE_DB = 1e-6;
const NULL_DB = -300;

function range(values: readonly number[]): Facts {
  return {
    min: lowest(values),
    max: highest(values),
    count: new Set(values.map((value) => Math.round(value * 1e3))).size,
  };
}

export function patternFacts(data: DataFile, expected: Facts): Facts {
  if (data.kind === 'curves') return curveFacts(data);
  if (data.kind !== 'pattern') return {};
  const { patterns, statedPeakDb } = data;
  if ('blocks' in expected) return { blocks: patterns.map((one) => sampleFacts([one], expected)) };
  if (statedPeakDb !== undefined) {
    const cuts = patterns.map((cut) => [cut.label, lossFacts(cut, statedPeakDb)] as const);
    return {
      ...sampleFacts(patterns, expected),
      peak: { level: statedPeakDb },
      ...(Object.fromEntries(cuts) as Facts),
    };
  }

  const gaps = Number(/empty cells in (\d+)/.exec(data.notes.join())?.[1]);
  const summaries = patterns.map(patternSummary);
  const [{ directivityDbi, efficiency, radiatedPowerW }] = summaries;
  const peaksDb = (patterns[0].components ?? []).map(({ polarisation, levelDb }) => ({
    polarisation,
    peakDb: highest(levelDb),
  }));
  const peakIn = (column: string): number | undefined =>
    peaksDb.find(({ polarisation }) =>
      column.toLowerCase().includes(`gain${polarisation.replace('left', 'lhcp').replace('right', 'rhcp')}`),
    )?.peakDb;
  return {
    ...sampleFacts(patterns, expected),
    directivityDbi,
    headerDirectivityDbi: directivityDbi,
    efficiency,
    radiatedPowerW,
    maxPPolDb: peaksDb.at(0)?.peakDb,
    maxXPolDb: peaksDb.at(1)?.peakDb,
    columnMaxima: Object.fromEntries(
      Object.keys(expected.columnMaxima ?? {}).map((name) => [name, peakIn(name)]),
    ),
    peakDirectivityDbiByFrequency: summaries.map((one) => one.directivityDbi),
    peakRealizedGainDbiByFrequency: patterns.map((one) => highest(asRealizedGain(one)?.levelDb ?? [])),
    peakLevelBySet: summaries.map(({ peakDb }) => peakDb),
    cutSets: patterns.length,
    cuts: sum(patterns.map(({ phiDeg }) => new Set(phiDeg).size)),
    nullSentinels: patterns[0].levelDb.filter((level) => level === NULL_DB).length,
    ...('elements' in expected &&
      elementFacts(
        patterns,
        summaries.map(({ peakDb }) => peakDb),
        Number(expected.samples),
      )),
    ...('emptySamples' in expected && gapFacts(patterns[0], gaps, expected)),
    rowsWithGaps: gaps,
  };
}

function sampleFacts(patterns: readonly Pattern[], expected: Facts): Facts {
  const samples = patterns.flatMap(({ thetaDeg, phiDeg, levelDb, frequencyHz }) =>
    Array.from(levelDb, (level, i) => ({
      level,
      frequencyHz,
      thetaDeg: thetaDeg[i],
      phiDeg: phiDeg[i],
      angleDeg: thetaDeg[i],
      panDeg: 'tiltDeg' in expected ? phiDeg[i] : thetaDeg[i],
      tiltDeg: 90 - thetaDeg[i],
    })),
  );
  const peakDb = highest(samples.map(({ level }) => level));
  const ties = samples.filter(({ level }) => peakDb - level <= TIE_DB);
  const frequenciesHz = [...new Set(patterns.flatMap(({ frequencyHz }) => frequencyHz ?? []))];
  const axes = ['thetaDeg', 'phiDeg', 'angleDeg', 'panDeg', 'tiltDeg'] as const;
  return {
    samples: samples.length,
    frequenciesHz: frequenciesHz.length > 0 ? frequenciesHz : null,
    peak: { ...ties.find(({ level }) => level === peakDb), ties: ties.length },
    ...Object.fromEntries(axes.map((axis) => [axis, range(samples.map((sample) => sample[axis]))])),
  };
}

/** The list counts the angles of empty cells too. We leave those out, so ours need only lie within its range. */
function gapFacts({ thetaDeg }: Pattern, gaps: number, { panDeg }: Facts): Facts {
  const { min, max } = panDeg as Record<string, number>;
  const count = thetaDeg.length + gaps;
  return { samples: count, emptySamples: gaps, panDeg: { ...range([min, max, ...thetaDeg]), count } };
}

function elementFacts(patterns: readonly Pattern[], peaksDb: readonly number[], rows: number): Facts {
  return {
    elements: patterns.length,
    samples: highest(patterns.map(({ levelDb }) => levelDb.length)),
    peakElement: Number(patterns[peaksDb.indexOf(highest(peaksDb))].label?.replace('element', '')),
    emptyComplexCells: sum(patterns.map(({ levelDb }) => rows - levelDb.length)),
  };
}

function lossFacts({ thetaDeg, levelDb }: Pattern, gainDbi: number): Facts {
  const peakDb = highest(levelDb);
  return {
    samples: levelDb.length,
    angleDeg: range([...thetaDeg]),
    minLossDb: gainDbi - peakDb,
    maxLossDb: gainDbi - lowest(levelDb),
    firstAtDeg: thetaDeg[levelDb.indexOf(peakDb)],
    ties: levelDb.filter((level) => peakDb - level <= TIE_DB).length,
  };
}

function curveFacts({
  axis,
  curves: [{ values, frequencyHz, phiDeg = NaN }],
}: Extract<DataFile, { kind: 'curves' }>): Facts {
  const samples = axis.values.length;
  if (axis.unit === 'deg')
    return {
      samples,
      thetaDeg: range([...axis.values]),
      phiDeg: range([phiDeg]),
      frequenciesHz: [frequencyHz],
      peak: null,
    };
  const level = highest(values);
  const peak = { level, frequencyHz: axis.values[values.indexOf(level)] };
  return { samples, firstHz: axis.values[0], lastHz: axis.values.at(-1), peak };
}
