package dev.nfork.runtime;

import dev.nfork.internal.launcher.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One run of the command line, in this JVM. */
public record Cli(int code, String out, String err) {
  /** The words are split at spaces, after formatting. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not a dependency.
  public static Cli run(String format, Object... values) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code =
        Main.commandLine()
            .setOut(new PrintWriter(out, true))
            .setErr(new PrintWriter(err, true))
            .execute(format.formatted(values).split(" ", -1));
    return new Cli(code, out.toString(), err.toString());
  }

  /** A number in the JSON that {@code --json -} printed; 0 if there is no such key. */
  public double number(String key) {
    Matcher matcher = Pattern.compile("\"" + key + "\" ?: ([-0-9.E]+)").matcher(out);
    return matcher.find() ? Double.parseDouble(matcher.group(1)) : 0;
  }
}
