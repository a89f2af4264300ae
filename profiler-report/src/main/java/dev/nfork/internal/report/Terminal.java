package dev.nfork.internal.report;

/** Keeps text from users and packets from acting on a terminal. */
public final class Terminal {
  private Terminal() {}

  /** The text with control and formatting characters written as escapes. */
  public static String plain(String text) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isISOControl(c) || Character.getType(c) == Character.FORMAT) {
        out.append("\\u%04x".formatted((int) c));
      } else {
        out.append(c);
      }
    }
    return out.toString();
  }
}
