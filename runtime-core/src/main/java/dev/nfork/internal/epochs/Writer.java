package dev.nfork.internal.epochs;

import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.tx.Journal;
import org.jspecify.annotations.Nullable;

/** The journal of one stage on one core, or of its desk. */
final class Writer implements Journal {
  private static final long RESTING = Long.MAX_VALUE;

  /** Below every epoch. */
  private static final long ENTERING = 0;

  private final Epochs epochs;
  private final Log[] logs = new Log[2];

  /** The same as {@link #epoch}, for the collector. */
  volatile long entered = RESTING;

  long epoch = RESTING;

  /** That of its epoch; null if that is not recorded. */
  @Nullable Log open;

  Writer(Epochs epochs) {
    this.epochs = epochs;
  }

  /** Comes before the first epoch is closed. */
  void setLog(int side, Log log) {
    logs[side] = log;
  }

  Log log(int side) {
    return logs[side];
  }

  @Override
  public void catchUp() {
    if (epoch != epochs.current) {
      enterSlowly();
    }
  }

  private void enterSlowly() {
    // Otherwise an epoch could close between this writer's look at it and the end of its rest.
    entered = ENTERING;
    epoch = epochs.current;
    open = Epochs.isRecorded(epoch) ? logs[Epochs.sideOf(epoch)] : null;
    entered = epoch;
  }

  @Override
  public void rest() {
    open = null;
    epoch = RESTING;
    entered = RESTING;
  }

  @Override
  public void changed(Settings settings) {
    if (open != null) {
      open.settings = settings;
    }
  }
}
