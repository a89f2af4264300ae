package dev.nfork.internal.check.flow;

/**
 * When code runs. A method is walked anew for each phase that reaches it.
 *
 * @param initialised the class whose static initialiser is running, or empty
 * @param quiet whether the library is using a hash or a text that it does not return
 */
public record Phase(Kind kind, String initialised, boolean quiet) {
  public enum Kind {
    STATIC,
    /** The constructor of the NF or of a structure, which runs on each core in no transaction. */
    CONSTRUCTOR,
    /** The init or the reload handler, which is never retried and so may read files. */
    INIT,
    PACKET,
    /** The methods of an exception that has ended its handler, which the log's thread calls. */
    LOGGED,
    OTHER
  }

  public static Phase of(Kind kind) {
    return new Phase(kind, "", /* quiet= */ false);
  }

  /** For a method that the library could call but seldom does, whose garbage needs no advice. */
  public Phase seldom() {
    return kind == Kind.PACKET ? new Phase(Kind.OTHER, initialised, quiet) : this;
  }

  public Phase quietly() {
    return new Phase(seldom().kind, initialised, /* quiet= */ true);
  }

  public String key() {
    return kind.name() + initialised + (quiet ? " quiet" : "");
  }
}
