// A slip on the command line can put a cluster's URL where a message would repeat it.
import { withoutSecrets } from '../../core/errors.js';

/** Only these have a use for a NATS URL. */
const URL_FLAGS = /^--(cluster|param)(=|$)/;

/** Takes the passwords out of the NATS URLs that stand anywhere else, before anything can read them. */
export function maskMisplacedUrls(args: readonly string[]): string[] {
  return args.map((arg, index) => {
    const isValue = URL_FLAGS.test(args[index - 1] ?? '') && !args[index - 1].includes('=');
    return isValue || URL_FLAGS.test(arg) ? arg : withoutSecrets(arg);
  });
}

/** For the parser's complaints, which quote an argument whole, even if it is no proper URL. */
export function maskParserError(text: string): string {
  return text.replace(/(unknown option '[\w-]*=|unknown (?:option|command) '|argument ')[^]*@/, '$1***@');
}
