package dev.nfork.internal.tx;

import dev.nfork.internal.settings.Settings;

/** One writer's part in the epochs that are shipped to a standby. Only that writer calls it. */
public interface Journal {
  /**
   * Enters the latest epoch. All that the writer has yet to publish then belongs to that epoch or a
   * later one.
   */
  void catchUp();

  /** For a writer that takes no steps: no epoch need wait for it until it next catches up. */
  void rest();

  /** Notes the settings that the writer has just put in force. */
  void changed(Settings settings);
}
