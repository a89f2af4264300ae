package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.program.StructureDeclaration;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.tables.RecordTable;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.SettingType;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.tx.Attempt;
import dev.nfork.internal.tx.Diagnosis;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.internal.tx.Transaction;
import dev.nfork.spi.Cause;
import dev.nfork.spi.Records;
import dev.nfork.spi.Storage;
import dev.nfork.spi.Structure;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;

/** What a user's {@link Structure} is built from, on one core. */
public final class CustomStorage implements Storage {
  private static final int MAX_WORDS = 1024;

  private final Core core;
  private final String name;
  private int arrays;
  private boolean built;

  private CustomStorage(Core core, String name) {
    this.core = core;
    this.name = name;
  }

  /** Each parameter is written as {@code name=default}. */
  public static StructureDeclaration declare(
      String name, String kind, int capacity, String... parameters) {
    List<Parameter<?>> all =
        new ArrayList<>(List.of(Parameters.capacity(name, capacity, "elements")));
    for (String parameter : parameters) {
      String[] parts = parameter.split("=", 2);
      all.add(new Parameter<>(name + "." + parts[0], SettingType.COUNT, parts[1], ""));
    }
    return new StructureDeclaration(name, kind, List.copyOf(all));
  }

  public static <T> T build(Core core, String name, Function<Storage, T> constructor) {
    CustomStorage storage = new CustomStorage(core, name);
    try {
      return constructor.apply(storage);
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new UsageException(name + ": " + e.getMessage(), e);
    } finally {
      storage.built = true;
    }
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int parameter(String parameter) {
    return core.settings().getInt(name + "." + parameter);
  }

  @Override
  public int cores() {
    return core.shared().cores();
  }

  @Override
  public int core() {
    return core.index();
  }

  @Override
  public Records records(int count, int words, Cause cause) {
    if (built) {
      throw new IllegalStateException("only a structure's constructor may ask for records");
    }
    if (count < 1 || words < 1 || words > MAX_WORDS) {
      throw new IllegalArgumentException(
          "ask for at least one record of 1 to " + MAX_WORDS + " words");
    }
    SharedState shared = core.shared();
    RecordArray array =
        shared.part(
            name + " " + arrays++,
            RecordArray.class,
            () -> RecordArray.allocate(shared.memoryFor(name), count, words, 0));
    if (array.count() != count || array.headerWords() != words) {
      throw new IllegalArgumentException(
          "every core must ask for the same records, in the same order");
    }
    List<Column> columns =
        IntStream.range(0, words)
            .mapToObj(
                word ->
                    Column.of("word" + word, Column.Type.LONG, (long) word * Long.SIZE, Long.SIZE))
            .toList();
    String table = arrays == 1 ? name : name + "." + arrays;
    RecordSet<Object> records =
        new RecordSet<>(
            core.transaction(),
            array,
            core.stateType(Layout.NONE),
            new Diagnosis(name, "record", _ -> cause));
    core.addTable(
        new RecordTable(
            TableShape.indexed(table, TableShape.Kind.RECORDS, count, words * Long.BYTES, columns),
            records,
            _ -> false));
    return new Words(core.transaction(), records);
  }

  /** Even a bad index dooms the attempt, as the method of the user's structure may be half done. */
  private record Words(Transaction transaction, RecordSet<Object> records) implements Records {
    @Override
    public int size() {
      return records.array.count();
    }

    @Override
    public long get(int record, int word) {
      try {
        return open(record, word).word(word);
      } catch (Throwable thrown) {
        transaction.marks |= Attempt.DOOMED;
        transaction.doom(thrown);
        throw thrown;
      }
    }

    @Override
    public void set(int record, int word, long value) {
      try {
        open(record, word).setWord(word, value);
      } catch (Throwable thrown) {
        transaction.marks |= Attempt.DOOMED;
        transaction.doom(thrown);
        throw thrown;
      }
    }

    private Held<Object> open(int record, int word) {
      Objects.checkIndex(word, records.array.headerWords());
      return records.open(Objects.checkIndex(record, size()));
    }
  }
}
