package dev.nfork.internal.text;

/**
 * A user's mistake. The launcher prints the message, which names the cause and the fix, with no
 * stack trace, and exits with code 2.
 */
public final class UsageException extends RuntimeException {
  public UsageException(String message) {
    super(message);
  }

  public UsageException(String message, Throwable cause) {
    super(message, cause);
  }
}
