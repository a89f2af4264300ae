package dev.nfork.internal.tx;

import dev.nfork.Field;
import java.util.List;

/**
 * What the profiler has learnt of one conflict, from which a structure fits its recipes to the NF.
 * A name or a statement that is not known is empty.
 *
 * @param valueClass the simple name of the state class
 * @param assignments those that often changed the value, in the order of the source
 * @param records about how many records cores met on
 * @param keyFields the packet's fields that were in the key of each
 * @param calls those that met, with the winners first and the costliest of them first
 * @param setState the simple name of the packet sets' state class, if there is one
 */
public record Evidence(
    String valueClass,
    List<Assignment> assignments,
    long records,
    List<Field> keyFields,
    List<Call> calls,
    String setState) {
  /** When a handler runs, from the seldomest. */
  public enum When {
    NEVER,
    ONCE,
    PERIODICALLY,
    ON_EXPIRY,
    ON_FIRST_PACKETS,
    ON_EVERY_PACKET
  }

  public record Handler(String method, When when) {
    public static final Handler UNKNOWN = new Handler("", When.NEVER);
  }

  /** A call of one of the structure's operations, and the handler from which it is reached. */
  public record Call(String operation, String place, String statement, Handler handler) {}

  /** What an assignment makes of its field. */
  public enum Use {
    SUM,
    MAXIMUM,
    TIME,
    OTHER
  }

  /**
   * An assignment to a field of the value.
   *
   * @param read the most often that the field is read, other than to add to it or report it
   * @param place as {@code File.java:12}
   */
  public record Assignment(String field, Use use, When read, String place, String statement) {}
}
