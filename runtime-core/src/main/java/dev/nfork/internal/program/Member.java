package dev.nfork.internal.program;

import dev.nfork.internal.settings.Settings;
import java.util.List;

/** One NF of a run. */
public record Member(Program program, Place place) {
  /** A chain's stages from lan to wan; or the NF itself. */
  public static List<Member> allOf(Program program) {
    List<Member> stages = program.declaration().stages();
    return stages.isEmpty() ? List.of(new Member(program, Place.ALONE)) : stages;
  }

  public Declaration nf() {
    return program.declaration();
  }

  /** Its part of its run's settings. */
  public Settings settingsIn(Settings whole) {
    return place.isInChain()
        ? whole.part(place.prefix(), nf().parameters(), nf().derivedDefaults())
        : whole;
  }
}
