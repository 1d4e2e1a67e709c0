/** In a Redis URL all before the last @ is hidden, since a password may stand alone there and hold any character. */
const REDIS_USER: RegExp = /((?:redis|valkey)[\w+.-]{0,20}:[/\\]{1,2})\S*@/gi;
const OTHER_USER: RegExp = /(:\/\/)[^\s/:]*:\S*@/g;
const PARAMETER: RegExp = /([?&](?:password|pass|pwd|auth)=)[^\s&]+/gi;

/** `…://user@` or `user:password@`. A drive letter is no user. */
const CREDENTIALS: RegExp = /^(.*?(?:redis|valkey)[\w+.-]{0,20}:[/\\]+|.*?:\/\/(?=[^/]*:)|(?=[^/\\:]*:[^/\\])).*@/is;

/** A message with the credentials of its URLs replaced by `***`. */
export function withoutPasswords(message: string): string {
  const text = message.includes('@') ? message.replace(REDIS_USER, '$1***@').replace(OTHER_USER, '$1***@') : message;
  return text.replace(PARAMETER, '$1***');
}

/**
 * A path or an argument as it may be shown. It may be a URL that was put in the wrong place, and as its end is known, a
 * password with spaces or with no scheme before it is hidden too.
 */
export function shownArgument(argument: string): string {
  return withoutPasswords(argument.includes('@') ? argument.replace(CREDENTIALS, '$1***@') : argument);
}
