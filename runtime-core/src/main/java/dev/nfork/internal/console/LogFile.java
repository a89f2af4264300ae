package dev.nfork.internal.console;

import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * A file of lines or binary records, which can be opened again once logrotate has moved it. Each
 * system call writes whole records, so those of two processes do not mix during a take-over. One
 * thread uses it.
 */
final class LogFile {
  final Path path;
  private final ByteBuffer waiting = ByteBuffer.allocate(1 << 16);
  private FileChannel channel;

  LogFile(Path file, boolean appends) {
    path = file.equals(OutputFiles.STANDARD_OUTPUT) ? Path.of("/dev/stdout") : file;
    channel = open(appends);
  }

  private FileChannel open(boolean appends) {
    try {
      return FileChannel.open(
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

  /** If that throws {@link UsageException}, records go where they did. */
  void reopen() throws IOException {
    if (mayHaveMoved(path)) {
      FileChannel fresh = open(/* appends= */ true);
      try {
        close();
      } finally {
        channel = fresh;
      }
    }
  }

  void write(byte[] record) throws IOException {
    if (record.length > waiting.remaining()) {
      flush();
    }
    if (record.length > waiting.remaining()) {
      writeAllOrNone(ByteBuffer.wrap(record));
    } else {
      waiting.put(record);
    }
  }

  void flush() throws IOException {
    try {
      writeAllOrNone(waiting.flip());
    } finally {
      waiting.clear();
    }
  }

  /** After half a record on a full disk, no reader would find the start of the next. */
  private void writeAllOrNone(ByteBuffer records) throws IOException {
    try {
      while (records.hasRemaining()) {
        channel.write(records);
      }
    } catch (IOException e) {
      if (records.position() > 0 && channel.size() >= records.position()) {
        channel.truncate(channel.size() - records.position());
      }
      throw e;
    }
  }

  void close() throws IOException {
    try (FileChannel _ = channel) {
      flush();
    }
  }
}
