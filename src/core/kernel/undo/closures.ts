import { className } from '../../copying/graph/classes.js';
import { isProxy } from '../../copying/graph/properties.js';
import { show } from '../../errors.js';
import type { Warnings } from '../warnings.js';
import type { CodeListener, HistoryOptions } from './options.js';

/** A closure that plainly keeps state is refused. One that only might is kept as it is, with a warning. */
export function checkClosures({ captureOf: judgeCode }: HistoryOptions, warnings: Warnings): CodeListener {
  return (model, field, code) => {
    const capture = judgeCode?.(code) ?? 'none';
    if (capture === 'none') return;
    const name = describeCode(code);
    if (capture === 'changes') throw new TypeError(`it holds ${name}, which changes a variable outside the state`);
    warnings.add(
      model,
      `code in ${field}`,
      `the field ${show(field)} holds ${name}, and a rollback cannot restore the variables that it uses. ` +
        'The result is right only if it depends on none that changes. Otherwise keep them in the state, or use lockstep',
    );
  };
}

function describeCode(code: object): string {
  if (typeof code === 'function') return `the function ${code.name || '(anonymous)'}`;
  return isProxy(code) ? 'a Proxy' : `an instance of ${className(code)}`;
}
