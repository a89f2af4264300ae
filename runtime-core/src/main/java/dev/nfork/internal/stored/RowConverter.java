package dev.nfork.internal.stored;

import dev.nfork.internal.layout.Bounded;
import dev.nfork.internal.layout.Column;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.TableShape;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Makes a saved table's rows those of today's table. Fields match by name: a new one is zero, and a
 * removed one is dropped. Every refusal is an {@link IllegalArgumentException} that names its
 * field.
 */
final class RowConverter {
  /** Copies one field, given the addresses of the two rows. */
  private interface Step {
    void copy(long from, long to);
  }

  private final TableShape saved;
  private final TableShape today;
  private final long savedNanos;
  private final long scratch;
  private final boolean isSameLayout;
  private final List<Step> steps = new ArrayList<>();

  RowConverter(
      TableShape saved,
      TableShape today,
      long savedNanos,
      OffHeap memory,
      Consumer<String> dropped) {
    this.saved = saved;
    this.today = today;
    this.savedNanos = savedNanos;
    scratch = memory.reserve(today.rowBytes());
    if (saved.kind() != today.kind()) {
      throw changed(saved.name(), saved.kind().label(), today.kind().label());
    }
    isSameLayout =
        saved.keyBytes() == today.keyBytes()
            && saved.valueBytes() == today.valueBytes()
            && saved.key().equals(today.key())
            && saved.value().equals(today.value());
    if (today.kind() == TableShape.Kind.RECORDS
        && !(isSameLayout && saved.capacity() == today.capacity())) {
      throw changed(saved.name(), recordsOf(saved), recordsOf(today));
    } else if (today.kind() != TableShape.Kind.MAP
        && today.kind() != TableShape.Kind.PACKET_SET
        && !saved.key().equals(today.key())) {
      throw new IllegalArgumentException("the key of " + saved.name() + " is not an index");
    }
    for (TableShape.SetKind kind : saved.sets()) {
      if (!today.sets().contains(kind)) {
        throw new IllegalArgumentException(
            "the NF no longer has the @PacketSet with the fields "
                + String.join(", ", kind.fields()));
      }
    }
    match(saved.key(), today.key(), Row.KEY, Row.KEY, dropped);
    match(saved.value(), today.value(), saved.valueOffset(), today.valueOffset(), dropped);
  }

  /** Whether a saved row's key is where today's is. */
  boolean isSameLayout() {
    return isSameLayout;
  }

  private static String recordsOf(TableShape shape) {
    return shape.capacity() + " records of " + shape.value().size() + " words";
  }

  static IllegalArgumentException changed(String what, String before, String now) {
    return new IllegalArgumentException(
        "%s was saved as %s, and is now %s; give it a new name, which starts empty"
            .formatted(what, before, now));
  }

  private void match(
      List<Column> before,
      List<Column> now,
      int fromOffset,
      int toOffset,
      Consumer<String> dropped) {
    for (Column from : before) {
      String name = saved.name() + "." + from.name();
      Optional<Column> to =
          now.stream().filter(column -> column.name().equals(from.name())).findAny();
      if (to.isEmpty()) {
        dropped.accept(name);
      } else if (to.get().type().stored() != from.type().stored()) {
        throw changed(name, labelOf(from), labelOf(to.get()));
      } else {
        Step step = stepFor(name, from, to.get());
        steps.add((source, target) -> step.copy(source + fromOffset, target + toOffset));
      }
    }
  }

  private static String labelOf(Column column) {
    Column.Type type = column.type().stored();
    return (type == Column.Type.OCTETS ? Column.Type.BYTES : type).name().toLowerCase(Locale.ROOT);
  }

  private static Step stepFor(String name, Column from, Column to) {
    return switch (to.type()) {
      case ADDRESS ->
          (source, target) ->
              Memory.copyWords(from.start(source), to.start(target), 2 * Long.BYTES);
      case BYTES ->
          (source, target) -> {
            int length = Memory.getInt(from.start(source));
            require(length <= to.size(), name, to);
            Memory.copy(from.start(source), to.start(target), Integer.BYTES + (long) length);
          };
      case INTS, LONGS ->
          (source, target) -> {
            long bytes = Math.min(from.width(), to.width()) / Byte.SIZE;
            for (long at = bytes; at < from.width() / Byte.SIZE; at += Integer.BYTES) {
              require(Memory.getInt(from.start(source) + at) == 0, name, to);
            }
            Memory.copy(from.start(source), to.start(target), bytes);
          };
      case TEXT, CASELESS_TEXT, OCTETS, CASELESS_OCTETS -> boundedStep(name, from, to);
      case ENUM -> enumStep(name, from, to);
      default -> (source, target) -> to.write(target, from.read(source));
    };
  }

  private static void require(boolean fits, String name, Column holder) {
    if (!fits) {
      throw new IllegalArgumentException(
          name + " holds more than its capacity of " + holder.size() + "; raise that");
    }
  }

  private static Step boundedStep(String name, Column from, Column to) {
    return (source, target) -> {
      int length = Memory.getInt(from.start(source));
      if (length > to.size()) {
        throw new IllegalArgumentException(
            "%s holds %d bytes, more than its @MaxLength of %d; raise that"
                .formatted(name, length, to.size()));
      }
      long start = to.start(target);
      long end = start + Bounded.LENGTH_BYTES + Math.max(0, length);
      Memory.copy(from.start(source), start, end - start);
      for (long word = start; word < end && to.type().ignoresCase(); word += Long.BYTES) {
        Memory.putLong(word, Bounded.lowerCase(Memory.getLong(word)));
      }
      // A length can look like a letter.
      Memory.putInt(start, length);
    };
  }

  /** Constants match by name too. */
  private static Step enumStep(String name, Column from, Column to) {
    int[] codes =
        from.constants().stream()
            .mapToInt(constant -> to.constants().indexOf(constant) + 1)
            .toArray();
    return (source, target) -> {
      long code = from.read(source);
      if (code > 0 && code <= codes.length) {
        if (codes[(int) code - 1] == 0) {
          throw new IllegalArgumentException(
              "%s holds %s, which its enum no longer has"
                  .formatted(name, from.constants().get((int) code - 1)));
        }
        to.write(target, codes[(int) code - 1]);
      }
    };
  }

  /**
   * The result is valid until the next call. An entry that had the default timeout gets today's.
   */
  long convert(long row) {
    boolean isRetimed =
        saved.timeoutNanos() != today.timeoutNanos()
            && Row.timeout(row) == saved.timeoutNanos()
            && Row.deadline(row) > savedNanos;
    if (isSameLayout && !isRetimed) {
      return row;
    }
    Memory.zero(scratch, today.rowBytes());
    Memory.copyWords(row, scratch, Row.KEY);
    for (int i = 0; i < steps.size(); i++) {
      steps.get(i).copy(row, scratch);
    }
    if (isRetimed) {
      Row.setTimes(
          scratch,
          Row.retimed(Row.deadline(row), Row.timeout(row), today.timeoutNanos(), savedNanos),
          today.timeoutNanos());
    }
    return scratch;
  }
}
