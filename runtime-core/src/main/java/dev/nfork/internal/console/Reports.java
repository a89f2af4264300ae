package dev.nfork.internal.console;

import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.MessageFormat;
import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.report.Json;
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
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * Where a command's results and warnings go.
 *
 * @param isOutputTaken whether standard output is for a program, and not for people
 */
public record Reports(CommandLine command, @Nullable Path json, boolean isOutputTaken) {
  public Reports(CommandLine command, @Nullable Path json) {
    this(command, json, OutputFiles.STANDARD_OUTPUT.equals(json));
  }

  public void note(String line) {
    command.getErr().println(Terminal.plain(line));
    command.getErr().flush();
  }

  public void warn(String warning) {
    note("nfork: warning: " + warning);
  }

  /** For a warning with a stack trace. */
  public void warnInLines(String warning) {
    command.getErr().println("nfork: warning: " + warning);
    command.getErr().flush();
  }

  /**
   * Only a handler's failure is worth showing; other messages are counted and discarded. A handler
   * that fills the heap ends the run, as it may be in an endless loop.
   */
  public MessageSink failures() {
    Set<String> shown = ConcurrentHashMap.newKeySet();
    return message -> {
      if (message instanceof Message.Failure(OutOfMemoryError full)) {
        throw full;
      }
      if (message instanceof Message.Failure && shown.add(MessageFormat.of(message))) {
        command.getErr().println(MessageFormat.of(message));
      }
      return true;
    };
  }

  /** Standard output, or standard error if that is taken. */
  public PrintWriter people() {
    return isOutputTaken ? command.getErr() : command.getOut();
  }

  /** Whether standard output takes nothing more, as when its reader has gone. */
  public boolean isOutputBroken() {
    return command.getOut().checkError() || System.out.checkError();
  }

  public void write(Summary summary) {
    write(SummaryText.of(summary), SummaryJson.of(summary));
  }

  public void write(String text, Object body) {
    boolean jsonOnOutput = OutputFiles.STANDARD_OUTPUT.equals(json);
    people().print(text);
    people().flush();
    try {
      if (jsonOnOutput) {
        Json.write(body, command.getOut());
      } else if (json != null) {
        try (Writer out = Files.newBufferedWriter(json)) {
          Json.write(body, out);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + json + ": " + TextFile.reason(e), e);
    }
  }

  /** Does nothing without a file. */
  public void save(@Nullable Path file, Supplier<String> text) {
    try {
      if (OutputFiles.STANDARD_OUTPUT.equals(file)) {
        command.getOut().print(text.get());
        command.getOut().flush();
      } else if (file != null) {
        Files.writeString(file, text.get());
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + file + ": " + TextFile.reason(e), e);
    }
  }
}
