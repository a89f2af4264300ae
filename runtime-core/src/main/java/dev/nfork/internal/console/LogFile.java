package dev.nfork.internal.console;

import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A file of lines, which can be opened again once logrotate has moved it. One thread uses it. */
final class LogFile extends Writer {
  final Path path;
  private Writer writer;

  LogFile(Path file, boolean appends) {
    path = file.equals(OutputFiles.STANDARD_OUTPUT) ? Path.of("/dev/stdout") : file;
    writer = open(appends);
  }

  private Writer open(boolean appends) {
    try {
      return Files.newBufferedWriter(
          path,
          StandardOpenOption.CREATE,
          appends ? StandardOpenOption.APPEND : StandardOpenOption.TRUNCATE_EXISTING,
          StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw new UsageException("cannot write " + path + ": " + TextFile.reason(e), e);
    }
  }

  /** To open a pipe again could wait for ever, and a device is never moved. */
  static boolean mayHaveMoved(Path file) {
    return !Files.exists(file) || Files.isRegularFile(file);
  }

  /** If that throws {@link UsageException}, lines go where they did. */
  void reopen() throws IOException {
    if (mayHaveMoved(path)) {
      Writer old = writer;
      writer = open(/* appends= */ true);
      old.close();
    }
  }

  @Override
  public void write(char[] chars, int offset, int length) throws IOException {
    writer.write(chars, offset, length);
  }

  @Override
  public void flush() throws IOException {
    writer.flush();
  }

  @Override
  public void close() throws IOException {
    writer.close();
  }
}
