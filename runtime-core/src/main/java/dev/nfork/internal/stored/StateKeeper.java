package dev.nfork.internal.stored;

import dev.nfork.internal.program.Program;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Continuity;
import dev.nfork.internal.worker.Crew;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code --state}: restores a run from a file if there is one, and saves it there at its end. */
public final class StateKeeper implements Continuity, AutoCloseable {
  private final Path file;
  private final Restorer restorer;
  private @Nullable Arena mapping;
  private @Nullable StateImage image;
  private volatile @Nullable RuntimeException failure;

  /**
   * Refuses now what would otherwise be refused only at the start, or fail at the stop.
   *
   * @param restores false if the state comes from elsewhere
   */
  @SuppressWarnings("MustBeClosedChecker") // close() closes it.
  public StateKeeper(Path file, Program program, boolean restores, Consumer<String> warnings) {
    this.file = file;
    restorer = new Restorer("in " + file, warnings);
    Refs.requireSavable(program);
    StateFile.requireWritable(file);
    try {
      if (!Files.notExists(file)) {
        // One that is only to be replaced is checked too, as it may be another NF's.
        mapping = Arena.ofShared();
        StateImage found = StateFile.read(file, mapping);
        restorer.check(found.header().nf(), program);
        image = restores ? found : null;
      }
    } finally {
      if (image == null) {
        close();
      }
    }
  }

  @Override
  public void restore(Crew crew) {
    if (image != null) {
      restorer.restore(image, crew);
      close();
    }
  }

  /** The exit handler must run even if this fails, so {@link #requireSaved} throws for it. */
  @Override
  public boolean keep(Crew crew) {
    try {
      StateFile.write(file, out -> crew.whilePaused(() -> StateWriter.write(crew, out)));
    } catch (UncheckedIOException e) {
      failure = e;
    } catch (UsageException e) {
      failure =
          new UncheckedIOException(
              "cannot save the state in " + file + ": " + e.getMessage(), new IOException(e));
    }
    return true;
  }

  public void requireSaved() {
    RuntimeException failed = failure;
    if (failed != null) {
      throw failed;
    }
  }

  @Override
  public void close() {
    image = null;
    if (mapping != null) {
      mapping.close();
      mapping = null;
    }
  }
}
