package dev.nfork.internal.standby;

import dev.nfork.internal.stored.Header;
import java.util.Map;
import java.util.Objects;

/**
 * The kinds of parcel, and what they hold. The records' components are keys of the stream, so none
 * may be renamed.
 */
public final class Protocol {
  /** Each end's first. Roles last as long as the session. */
  static final int INTRO = 1;

  /** Empty. It shows that the sender is there. */
  static final int BEAT = 2;

  static final int REFUSAL = 3;

  /** A {@link Description} of everything. The standby starts a new copy. */
  static final int SNAPSHOT = 4;

  /** Cells for that copy. */
  static final int ROWS = 5;

  /** A {@link Description} of what the next epoch has changed beside its cells. */
  static final int CHANGE = 6;

  /** The words below, and then cells. */
  static final int EPOCH = 7;

  /** The stamp of an epoch that has left the standby with a whole state. */
  static final int APPLIED = 8;

  /** When an epoch was cut, by a clock of the active side's own. */
  static final int STAMP = 0;

  /** The NF's time at its end. */
  static final int NOW = 8;

  /** How long an earlier epoch took from its cut until it was reported applied. */
  static final int TRANSIT = 16;

  /** 1 if the copy is a whole state once this is applied. */
  static final int IS_WHOLE = 24;

  static final int EPOCH_HEAD_BYTES = 32;

  private Protocol() {}

  /** Who is speaking. */
  public record Intro(String nf, String role) {}

  /** Why the standby cannot use the state. */
  public record Refusal(String why) {}

  /** A state file's header, and the settings as text. */
  public record Description(Header header, Map<String, String> settings) {
    public Description {
      Objects.requireNonNull(header);
      settings = Map.copyOf(settings);
    }
  }
}
