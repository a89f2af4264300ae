package dev.nfork.internal.launcher;

import dev.nfork.internal.report.Summary;
import dev.nfork.internal.report.SummaryJson;
import dev.nfork.internal.report.SummaryText;
import dev.nfork.internal.report.Terminal;
import dev.nfork.internal.settings.TextFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Where a command's results and warnings go. */
record Reports(CommandLine command, @Nullable Path json) {
  /** Writes JSON. */
  interface JsonBody {
    void writeTo(Writer out) throws IOException;
  }

  void note(String line) {
    command.getErr().println(Terminal.plain(line));
    command.getErr().flush();
  }

  void warn(String warning) {
    note("nfork: warning: " + warning);
  }

  void write(Summary summary) {
    write(SummaryText.of(summary), out -> SummaryJson.write(summary, out));
  }

  /** The text goes to standard output, or to standard error if the JSON goes there. */
  void write(String text, JsonBody body) {
    boolean jsonOnOutput = OutputFiles.STANDARD_OUTPUT.equals(json);
    PrintWriter people = jsonOnOutput ? command.getErr() : command.getOut();
    people.print(text);
    people.flush();
    try {
      if (jsonOnOutput) {
        body.writeTo(command.getOut());
      } else if (json != null) {
        try (Writer out = Files.newBufferedWriter(json)) {
          body.writeTo(out);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + json + ": " + TextFile.reason(e), e);
    }
  }
}
