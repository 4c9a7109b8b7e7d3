import { basename } from 'node:path';
import type { BarChart } from '../../../experiments/charts/bar-chart.js';
import type { Comparison } from '../../../experiments/profiles/comparisons.js';
import type { RankedResult } from '../../../experiments/profiles/ranking.js';
import type { Workload } from '../../../experiments/profiles/workload.js';
import { formatCount, formatRows, formatShare } from '../../output/format.js';

export interface Profile {
  readonly title: string;
  readonly samples: number;
  readonly survey: Workload;
  readonly contests: readonly Comparison[];
  readonly warnings: readonly string[];
}

const TITLES = {
  '--scheduler': 'schedulers',
  '--copy': 'message copies',
  '--state-saving': 'state saving, on 2 optimistic workers',
};

export function recommendedFlags({ contests }: Profile): string[] {
  return contests.flatMap(({ flag, choice, isDefault }) => (isDefault ? [] : [flag, choice]));
}

export function formatProfile(profile: Profile, files: readonly string[]): string {
  const rankings = profile.contests.map(({ flag, skipped, standings }) => {
    if (skipped !== undefined) return `${TITLES[flag]}: not compared, since ${skipped}\n`;
    const rows = standings.map((result) => [
      `${String(result.place ?? '-').padStart(2)} ${result.name}`,
      captionOf(result, standings[0]),
    ]);
    return `${TITLES[flag]}\n${formatRows(rows)}`;
  });
  return [
    `${profile.title}\n${formatRows(workloadRows(profile.survey))}`,
    `${methodOf(profile)}\n`,
    ...rankings,
    ...adviceOn(profile).map((line) => `${line}\n`),
    `pictures: ${files.join(', ')}\n`,
  ].join('');
}

export function chartOf(profile: Profile): BarChart {
  const workload = workloadRows(profile.survey).slice(0, 2);
  const compared = profile.contests.filter(({ skipped }) => skipped === undefined);
  return {
    title: profile.title,
    notes: [...workload.map((row) => row.join(': ')), methodOf(profile), ...adviceOn(profile), ...profile.warnings],
    groups: compared.map(({ flag, standings, choice }) => ({
      title: TITLES[flag],
      bars: standings.map((each) => ({
        label: basename(each.name),
        value: each.seconds,
        margin: each.marginSeconds,
        caption: captionOf(each, standings[0]),
        isChosen: each.name === choice,
      })),
    })),
  };
}

function methodOf({ samples }: Profile): string {
  return `the event loop: medians of ${samples} alternating runs, and their means with the margins of error at 95%`;
}

function adviceOn(profile: Profile): string[] {
  const flags = recommendedFlags(profile).map((word) => (/^[\w./-]+$/.test(word) ? word : JSON.stringify(word)));
  const [, copy, saving] = profile.contests;
  const advice = [`flags to use: ${flags.join(' ') || 'none, since nothing is measurably faster than the defaults'}`];
  if (copy.choice === 'none') {
    advice.push('--copy none gave the same result here, but is safe only if no model changes a sent message');
  }
  if (!saving.isDefault) advice.push('--state-saving matters only for optimistic workers');
  return advice;
}

function captionOf(result: RankedResult, best: RankedResult): string {
  const { medianSeconds = 0, seconds = 0, marginSeconds = 0, tiesWithBest, problem } = result;
  if (problem !== undefined) return problem;
  const least = best.medianSeconds ?? 0;
  const inMs = (value: number): string => (1000 * value).toFixed(least < 0.01 ? 2 : 0);
  const time = `${inMs(medianSeconds)} ms (${inMs(seconds)} ± ${formatShare(marginSeconds / seconds)})`;
  if (result === best) return time;
  return `${time}, ${tiesWithBest ? 'a tie' : `${(medianSeconds / least).toFixed(2)}×`}`;
}

function workloadRows({ models, isDynamic, collisions, activity }: Workload): string[][] {
  const { steps, meanDue, mostDue, share } = collisions;
  const { meanActive, everDue, shareOfBusiestTenth, heaviestModel: model, busiestCoupling: coupling } = activity;
  const mean = (value: number): string => (value < 100 ? value.toFixed(1) : formatCount(value));
  const activeShare = meanActive / Math.max(1, models);
  const ofAll = isDynamic ? 'models' : `of ${formatCount(models)} models (${formatShare(activeShare)})`;
  const sizes = `${formatCount(steps)} steps have ${mean(meanDue)} on average, and ${formatCount(mostDue)} at most`;
  const pending = `${mean(meanActive)} ${ofAll} have an event pending on average`;
  const rows = [
    ['collisions', `${formatShare(share)} of events share their step; ${sizes}`],
    ['activity', `${pending}, and ${formatCount(everDue)} ever had one due`],
    ['', `the busiest tenth of the models have ${formatShare(shareOfBusiestTenth)} of the events`],
  ];
  if (model !== undefined) {
    rows.push(['', `the heaviest is ${model.path}, with about ${formatShare(model.share)} of the time in transitions`]);
  } else if (!isDynamic) {
    rows.push(['', 'no one model takes measurably more time than each of the others']);
  }
  if (coupling !== undefined) {
    const { from, to, messages } = coupling;
    rows.push(['', `the busiest coupling is ${from} → ${to}, with ${formatCount(messages)} messages`]);
  }
  return rows;
}
