package dev.nfork.internal.options;

import dev.nfork.internal.console.OutputFiles;
import dev.nfork.internal.console.Reports;
import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.show.Listing;
import dev.nfork.internal.show.RowJson;
import dev.nfork.internal.show.RowText;
import dev.nfork.internal.show.Selection;
import dev.nfork.internal.stored.Chunk;
import dev.nfork.internal.stored.Header;
import dev.nfork.internal.text.UsageException;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which rows to show, and the showing of them. */
public final class ShowOptions {
  /** Beside a JSON file, the terminal gets only so many. */
  private static final int PREVIEW_ROWS = 20;

  @Option(
      names = "--where",
      paramLabel = "FIELD=VALUE",
      description = "Only rows with this value; for an address, a prefix will do.")
  public List<String> where = new ArrayList<>();

  @Option(names = "--limit", paramLabel = "N", description = "At most so many rows.")
  @Nullable Long limit;

  /** Throws {@link UsageException} for a mistake in the options. */
  public Selection select(Header header, @Nullable String table) {
    if (limit != null && limit < 0) {
      throw new UsageException("--limit takes a number of rows, not " + limit);
    }
    return new Selection(header.tables(), table, where);
  }

  /** {@code chunks} gives null after the last, and is asked only while more are wanted. */
  public void show(
      Header header, Selection selection, Supplier<@Nullable Chunk> chunks, Reports reports) {
    Path file = reports.json();
    boolean isOnOutput = OutputFiles.STANDARD_OUTPUT.equals(file);
    // The command's own writer flushes each line.
    PrintWriter people = new PrintWriter(new BufferedWriter(reports.people(), 1 << 16));
    long mostLines = file == null ? Long.MAX_VALUE : isOnOutput ? 0 : PREVIEW_ROWS;
    AtomicLong lines = new AtomicLong();
    try (Writer out = file == null || isOnOutput ? null : Files.newBufferedWriter(file);
        RowJson json =
            file == null
                ? null
                : new RowJson(header.nf(), out == null ? reports.command().getOut() : out)) {
      Listing listing =
          new Listing(
              header,
              selection,
              limit == null ? Long.MAX_VALUE : limit,
              (table, key, value, left) -> {
                if (lines.getAndIncrement() < mostLines) {
                  people.println(RowText.of(table, key, value, left));
                }
                if (json != null) {
                  json.row(table, key, value, left);
                }
              });
      // Java ignores SIGPIPE, so this is how it ends when its reader does.
      for (Chunk chunk;
          listing.wantsMore()
              && !(out == null && reports.isOutputBroken())
              && (chunk = chunks.get()) != null; ) {
        listing.add(chunk);
      }
      long shown = listing.finish();
      if (json != null) {
        json.finish();
      }
      people.flush();
      reports.note(String.format(Locale.ROOT, "%,d %s", shown, shown == 1 ? "row" : "rows"));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + file + ": " + TextFile.reason(e), e);
    } finally {
      people.flush();
    }
  }
}
