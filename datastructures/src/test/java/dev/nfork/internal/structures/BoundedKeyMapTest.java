package dev.nfork.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.program.Core;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** No timer runs here, so an overdue entry stays until a {@code put} needs its room. */
final class BoundedKeyMapTest {
  private static final long LATER = 20_000_000_000L;

  private static final class TextMap extends BoundedKeyMap<String, Object> {
    final List<String> expired = new ArrayList<>();

    TextMap(Core core) {
      super(core, "map", 5, Layout.NONE, 0);
    }

    @Override
    protected long firstWord(String key) {
      return keyWord(0);
    }

    @Override
    protected long secondWord(String key) {
      return keyWord(1);
    }

    @Override
    protected void packRest(String key) {
      pack(0, 36, /* ignoreCase= */ false, key);
    }

    @Override
    protected List<Column> keyColumns() {
      return List.of(Column.of("name", Column.Type.TEXT, 0, 36));
    }

    @Override
    protected String unpack() {
      return unpackText(0);
    }

    @Override
    protected void expired(Object value) {
      expired.add(unpack());
      if (expired.size() == 1) {
        put("put by the callback");
      }
    }

    List<String> names() {
      return List.of(0, 1, 2).stream().map(records.diagnosis().keyOf()::apply).toList();
    }
  }

  @AutoClose private final Cores cores = new Cores(1, MapHandle.declare("map", 3, "10s", "1s"));
  private final TextMap map = new TextMap(cores.all.getFirst());

  private void fill() {
    for (String key : List.of("a".repeat(36), "b".repeat(20), "c")) {
      cores.on(0, 1, () -> map.put(key));
    }
  }

  @Test
  void aKeyOutlastsTheExpiriesThatMakeRoomForIt() {
    cores.on(0, 1, () -> map.put("a".repeat(36)));
    cores.on(0, 1, () -> map.put("b".repeat(20)));
    cores.on(0, 1, () -> map.put("put by the callback"));

    cores.on(0, LATER, () -> map.put("the-one-that-was-wanted"));

    assertThat(map.expired).contains("put by the callback").hasSizeGreaterThan(1);
    assertThat(map.names())
        .contains("name=the-one-that-was-wanted", "name=\"put by the callback\"");
    assertThat(cores.<Boolean>on(0, LATER, () -> map.remove("the-one-that-was-wanted"))).isTrue();
  }

  @Test
  void aKeyThatIsTooLongEvictsNothing() {
    fill();

    assertThat(cores.<Boolean>on(0, LATER, () -> map.put("a".repeat(37)) == null)).isTrue();
    assertThat(map.expired).isEmpty();
  }

  @Test
  void anEntryIsNamedByItsLatestKey() {
    cores.on(0, 1, () -> map.put("example.com"));
    cores.on(0, 1, () -> map.put(""));
    cores.on(0, 1, () -> map.remove("example.com"));

    assertThat(map.names()).containsExactly("name=example.com", "name=\"\"", "entry 2");
  }
}
