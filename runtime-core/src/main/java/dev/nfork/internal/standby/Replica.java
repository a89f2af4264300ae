package dev.nfork.internal.standby;

import dev.nfork.internal.program.HeapValue;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.stored.Header;
import dev.nfork.internal.stored.Refs;
import dev.nfork.internal.stored.Restorer;
import dev.nfork.internal.stored.StateImage;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Section;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A standby's last whole state. That is a {@link Mirror}; or until the first is complete, whatever
 * the NF's own tables hold. No packet or timer touches those meanwhile, so a mirror can be loaded
 * into them at any time.
 */
final class Replica implements AutoCloseable {
  private final Crew crew;
  private final Notices notices;
  private final LongSupplier clock;
  private final Restorer restorer;

  /** Each sets a rebuilt {@code SharedRef} back to what the init handler left. */
  private final List<Runnable> resets = new ArrayList<>();

  // Written under the pair's lock.
  private volatile @Nullable Mirror whole;
  private volatile ActiveSettings settings = ActiveSettings.NONE;

  /** Rows to load, and what turns this machine's time into theirs. */
  record Copy(StateImage image, long offsetNanos) {}

  /** Call it between the init handler and the reload handler. */
  Replica(Crew crew, Notices notices, LongSupplier clock) {
    this.crew = crew;
    this.notices = notices;
    this.clock = clock;
    restorer = new Restorer("of the active side", notices::tell);
    for (Section section : crew.sections()) {
      Refs refs = new Refs(section.plan().program());
      for (HeapValue ref : section.shared().heapValues()) {
        Object initial = ref.committed();
        if (!refs.isSaved(ref.name())) {
          resets.add(() -> ref.restore(initial));
        }
      }
    }
  }

  /** Throws {@link UsageException} if this NF could not load such a state. */
  void check(Header header) {
    restorer.check(header, crew);
  }

  /** Takes over a mirror that has become whole. */
  void replaceWith(Mirror mirror) {
    Mirror old = whole;
    whole = mirror;
    if (old != null) {
      old.close();
    }
    adoptSettings(mirror);
    List<String> fixed = settings.fixedDifferences(crew.settings());
    if (!fixed.isEmpty()) {
      notices.tell(
          "these fixed settings differ from the active side's, and stay: "
              + String.join(", ", fixed));
    }
  }

  void adoptSettings(Mirror mirror) {
    settings = mirror.settings();
    try {
      if (!settings.over(crew.settings()).differencesFrom(crew.settings()).isEmpty()) {
        var _ = crew.change(settings::over);
      }
    } catch (UsageException | UncheckedIOException e) {
      notices.trouble(
          "the standby keeps its settings, as the active side's are refused here: "
              + e.getMessage());
    }
  }

  /** Any thread may ask, as for the next. */
  Settings overlay(Settings own) {
    return settings.over(own);
  }

  Summary.Table fillOf(Summary.Table own) {
    Mirror mirror = whole;
    return mirror == null
        ? own
        : new Summary.Table(own.name(), mirror.used(own.name()), own.capacity());
  }

  /** Null if the NF's own tables have the state. The blob is as for {@link Mirror#image}. */
  @Nullable Copy copy(@Nullable Blob copies) {
    Mirror mirror = whole;
    return mirror == null ? null : new Copy(mirror.image(copies), mirror.offsetNanos());
  }

  /**
   * While the workers are paused: fills the NF's tables, and sets its clock to go on from the
   * active side's.
   */
  void load(Copy copy) {
    long portsNanos = crew.nowNanos() - crew.sections().getFirst().behindNanos();
    long behind = clock.getAsLong() + copy.offsetNanos - portsNanos;
    restorer.restoreTables(copy.image, crew);
    long now = clock.getAsLong() + copy.offsetNanos;
    crew.sections().forEach(section -> section.setClock(now, behind));
  }

  /**
   * Likewise: runs the reload handlers as a launch does, so that they can tell that the state may
   * be stale.
   */
  void rebuild() {
    resets.forEach(Runnable::run);
    var _ = crew.reload(crew::settings);
  }

  /** From here on, the NF's own tables and settings count. */
  @Override
  public void close() {
    Mirror old = whole;
    whole = null;
    settings = ActiveSettings.NONE;
    if (old != null) {
      old.close();
    }
  }
}
