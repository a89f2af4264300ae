package dev.nfork.internal.standby;

import dev.nfork.internal.effects.Message;
import dev.nfork.internal.worker.Crew;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Writes to the NF's log, without repeating itself. Any thread may use it. */
final class Notices {
  private final Crew crew;
  private final Set<String> refusals = ConcurrentHashMap.newKeySet();
  private final Set<String> troubles = ConcurrentHashMap.newKeySet();

  Notices(Crew crew) {
    this.crew = crew;
  }

  void tell(String text) {
    var _ =
        crew.sections()
            .getFirst()
            .sink()
            .offer(new Message.Log(crew.nowNanos(), "replication: " + crew.hideSecrets(text)));
  }

  /** Once for each reason, of which there are few. */
  void refused(String why) {
    if (refusals.add(why)) {
      tell("a message was refused, as " + why + "; more like it are not logged");
    }
  }

  /** Once, until the two are next in sync. */
  void trouble(String text) {
    if (troubles.add(text)) {
      tell(text);
    }
  }

  void inSync(String text) {
    troubles.clear();
    tell(text);
  }
}
