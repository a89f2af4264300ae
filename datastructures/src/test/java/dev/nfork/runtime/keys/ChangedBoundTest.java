package dev.nfork.runtime.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.AggregateState;
import dev.nfork.ByteView;
import dev.nfork.MaxLength;
import dev.nfork.NetworkFunction;
import dev.nfork.State;
import dev.nfork.state.SharedMap;
import dev.nfork.testing.NfTester;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A state file, and later versions of the NF that saved it. */
final class ChangedBoundTest {
  /** Its length is that of an A. */
  private static final String LONG = "Name".repeat(16) + "!";

  @State
  static class Value {}

  @NetworkFunction(name = "test-bound-1")
  abstract static class First {
    record Key(@MaxLength(100) String name) {}

    @AggregateState(capacity = 8)
    abstract SharedMap<First.Key, Value> names();
  }

  @NetworkFunction(name = "test-bound-2")
  abstract static class Second {
    record Key(
        @MaxLength(9) String zone, @MaxLength(value = 65, ignoreCase = true) String name, int id) {}

    @AggregateState(capacity = 8)
    abstract SharedMap<Second.Key, Value> names();
  }

  @NetworkFunction(name = "test-bound-3")
  abstract static class Third {
    record Key(@MaxLength(100) ByteView name) {}

    @AggregateState(capacity = 8)
    abstract SharedMap<Third.Key, Value> names();
  }

  private final Path state;

  ChangedBoundTest(@TempDir Path folder) {
    state = folder.resolve("state");
  }

  private void save(String... names) {
    try (NfTester nf = NfTester.of(First.class).start()) {
      for (String name : names) {
        nf.call(First.class, first -> first.names().put(new First.Key(name)) != null);
      }
      nf.save(state);
    }
  }

  /** It keeps the checksum right. */
  private void edit(String before, String after) throws IOException {
    byte[] bytes = Files.readString(state, ISO_8859_1).replace(before, after).getBytes(ISO_8859_1);
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - 4);
    ByteBuffer.wrap(bytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(bytes.length - 4, (int) crc.getValue());
    Files.write(state, bytes);
  }

  private NfTester load(Class<?> nf) {
    return NfTester.of(nf).state(state).start();
  }

  @Test
  void keysThatFitAreFoundAgainInTheirNewForm() throws IOException {
    save(LONG, "Twin", "tWIN", "", null, "\ud800");
    edit("test-bound-1", "test-bound-2");

    try (NfTester nf = load(Second.class)) {
      List<Second.Key> found = new ArrayList<>();
      nf.call(
          Second.class,
          second -> {
            for (var cursor = second.names().scan(); cursor.next(); ) {
              found.add(second.names().refresh(cursor.key()) ? cursor.key() : null);
            }
            return 0;
          });

      assertThat(found)
          .allMatch(key -> key.zone().isEmpty() && key.id() == 0)
          .extracting(Second.Key::name)
          .containsExactlyInAnyOrder("name".repeat(16) + "!", "twin", "", null, "\ud800");
    }
  }

  @Test
  void aKeyThatNoLongerFitsIsRefusedByName() throws IOException {
    save("short", LONG + "!");
    edit("test-bound-1", "test-bound-2");

    assertThatThrownBy(() -> load(Second.class))
        .hasMessageContaining("names.name holds 66 bytes, more than its @MaxLength of 65");
  }

  @Test
  void textDoesNotBecomeBytes() throws IOException {
    save("short");
    edit("test-bound-1", "test-bound-3");

    assertThatThrownBy(() -> load(Third.class))
        .hasMessageContaining("names.name was saved as text, and is now bytes");
  }

  @Test
  void anImpossibleLengthIsDamage() throws IOException {
    for (String length : List.of("\145\0\0\0", "\376\377\377\377")) {
      save("short");
      edit("\5\0\0\0short", length + "short");

      assertThatThrownBy(() -> load(First.class))
          .hasMessageContaining("a row of names is impossible");
    }
  }
}
