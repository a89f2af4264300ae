package dev.nfork.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nfork.internal.launcher.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
        Main.execute(
            format.formatted(values).split(" ", -1),
            new PrintWriter(out, true),
            new PrintWriter(err, true));
    return new Cli(code, out.toString(), err.toString());
  }

  /** A number in the JSON that {@code --json -} printed; 0 if there is no such key. */
  public double number(String key) {
    Matcher matcher = Pattern.compile("\"" + key + "\" ?: ([-0-9.E]+)").matcher(out);
    return matcher.find() ? Double.parseDouble(matcher.group(1)) : 0;
  }

  /** As {@link #run}, but in a new JVM with this class path. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not a dependency.
  public static Cli fork(String classPath, String format, Object... values) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                classPath,
                Main.class.getName()));
    command.addAll(List.of(format.formatted(values).split(" ", -1)));
    Process process = new ProcessBuilder(command).start();
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Cli(process.onExit().join().exitValue(), out, err);
  }
}
