package dev.nfork.internal.settings;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** The one place that reads text files that people write, however their editor saved them. */
public final class TextFile {
  private static final char BYTE_ORDER_MARK = '\uFEFF';
  private static final char NO_BREAK_SPACE = '\u00A0';

  private TextFile() {}

  /** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
  public static String read(Path file) {
    try {
      byte[] bytes = Files.readAllBytes(file);
      String text = charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      if (text.indexOf('\0') >= 0) {
        throw new CharacterCodingException();
      }
      return text.replace(String.valueOf(BYTE_ORDER_MARK), "").replace(NO_BREAK_SPACE, ' ');
    } catch (CharacterCodingException e) {
      throw new UsageException(file + " is not UTF-8 or UTF-16 text; save it as UTF-8", e);
    } catch (IOException e) {
      throw new UsageException("cannot read " + file + ": " + reason(e), e);
    }
  }

  /** Why a file could not be used, without the exception's class or the file's name. */
  public static String reason(IOException e) {
    return switch (e) {
      case NoSuchFileException _ -> "no such file or folder";
      case AccessDeniedException _ -> "permission denied";
      case FileSystemException other when other.getReason() != null -> other.getReason();
      default -> String.valueOf(e.getMessage());
    };
  }

  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 2) {
      return StandardCharsets.UTF_8;
    }
    if (bytes[0] == (byte) 0xFE || bytes[0] == 0) {
      return StandardCharsets.UTF_16BE;
    }
    return bytes[0] == (byte) 0xFF || bytes[1] == 0
        ? StandardCharsets.UTF_16LE
        : StandardCharsets.UTF_8;
  }
}
