// A mistake on the command line can put a cluster's URL, with its password, where an error message would repeat it.
import { withoutSecrets } from '../../core/errors.js';

/** The flags whose values may be a NATS URL. */
const URL_FLAGS = /^--(cluster|param)(=|$)/;

/** Takes the passwords out of the NATS URLs in all other arguments, before anything can read them. */
export function maskMisplacedUrls(args: readonly string[]): string[] {
  return args.map((arg, index) => {
    const isValue = URL_FLAGS.test(args[index - 1] ?? '') && !args[index - 1].includes('=');
    return isValue || URL_FLAGS.test(arg) ? arg : withoutSecrets(arg);
  });
}

/** Does the same for the parser's errors, which quote an argument whole even if it is not a proper URL. */
export function maskParserError(text: string): string {
  return text.replace(/(unknown option '[\w-]*=|unknown (?:option|command) '|argument ')[^]*@/, '$1***@');
}
