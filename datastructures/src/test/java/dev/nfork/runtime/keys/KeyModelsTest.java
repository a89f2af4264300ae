package dev.nfork.runtime.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.AggregateState;
import dev.nfork.ByteView;
import dev.nfork.IpAddress;
import dev.nfork.MaxLength;
import dev.nfork.NetworkFunction;
import dev.nfork.State;
import dev.nfork.state.SharedMap;
import dev.nfork.testing.NfTester;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys of each shape against a {@link HashMap}, with contents that are chosen to be confused. */
final class KeyModelsTest {
  private static final int CAPACITY = 40;
  private static final Pattern UPPER = Pattern.compile("[A-Z]");
  private static final List<String> BYTES =
      List.of("\0", "a", "A", "z", "Z", "@", "`", "[", "{", "?", "\u00c1", "\u00e1", "\u00ff");
  private static final List<String> TEXT =
      Stream.concat(
              BYTES.stream(), Stream.of("\u0141", "\u212a", "\ufffd", "\ud83d", "\ude00", "\udbff"))
          .toList();

  @NetworkFunction(name = "test-key-models")
  abstract static class Maps {
    record OneWord(@MaxLength(3) String text) {}

    record TwoWords(@MaxLength(12) ByteView bytes) {}

    record Adjacent(
        @MaxLength(4) String left, @MaxLength(value = 90, ignoreCase = true) String right) {}

    record Tagged(@MaxLength(value = 90, ignoreCase = true) ByteView bytes, boolean tag) {}

    record Mixed(TwoWords inner, IpAddress address, @MaxLength(21) String text, int length) {}

    @State
    static class Value {
      long number;
    }

    @AggregateState(capacity = CAPACITY)
    abstract SharedMap<OneWord, Value> oneWord();

    @AggregateState(capacity = CAPACITY)
    abstract SharedMap<TwoWords, Value> twoWords();

    @AggregateState(capacity = CAPACITY)
    abstract SharedMap<Adjacent, Value> adjacent();

    @AggregateState(capacity = CAPACITY)
    abstract SharedMap<Tagged, Value> tagged();

    @AggregateState(capacity = CAPACITY)
    abstract SharedMap<Mixed, Value> mixed();
  }

  /** Bytes are modelled as a character each. */
  record Part(boolean isText, int bound, boolean ignoresCase) {
    String draw(Random random) {
      if (random.nextInt(20) == 0) {
        return null;
      }
      List<String> letters = isText ? TEXT : BYTES;
      int length = random.nextBoolean() ? random.nextInt(3) : random.nextInt(bound + 3);
      StringBuilder text = new StringBuilder(letters.get(random.nextInt(2)).repeat(length));
      for (int changes = random.nextInt(3); changes > 0 && length > 0; changes--) {
        int at = random.nextBoolean() ? random.nextInt(length) : Math.max(0, length - changes);
        text.replace(at, at + 1, letters.get(random.nextInt(letters.size())));
      }
      return text.toString();
    }

    boolean fits(String text) {
      return text == null
          || bound
              >= (isText
                  ? text.replaceAll("\\p{Cs}", "\ufffd").getBytes(UTF_8).length
                  : text.length());
    }

    String kept(String text) {
      return text == null || !ignoresCase
          ? text
          : UPPER.matcher(text).replaceAll(letter -> letter.group().toLowerCase(Locale.ROOT));
    }
  }

  record Shape<K>(
      List<Part> parts,
      Function<Maps, SharedMap<K, Maps.Value>> map,
      BiFunction<String, String, K> keyOf,
      Function<K, List<String>> partsOf) {}

  static Stream<Shape<?>> shapes() {
    return Stream.of(
        new Shape<>(
            List.of(new Part(true, 3, false)),
            Maps::oneWord,
            (a, _) -> new Maps.OneWord(a),
            key -> Arrays.asList(key.text())),
        new Shape<>(
            List.of(new Part(false, 12, false)),
            Maps::twoWords,
            (a, _) -> new Maps.TwoWords(view(a)),
            key -> Arrays.asList(text(key.bytes()))),
        new Shape<>(
            List.of(new Part(true, 4, false), new Part(true, 90, true)),
            Maps::adjacent,
            Maps.Adjacent::new,
            key -> Arrays.asList(key.left(), key.right())),
        new Shape<>(
            List.of(new Part(false, 90, true)),
            Maps::tagged,
            (a, _) -> new Maps.Tagged(view(a), true),
            key -> Arrays.asList(key.tag() ? text(key.bytes()) : "untagged")),
        new Shape<>(
            List.of(new Part(false, 12, false), new Part(true, 21, false)),
            Maps::mixed,
            (a, b) -> new Maps.Mixed(new Maps.TwoWords(view(a)), new IpAddress(-1, -2), b, -3),
            key ->
                Arrays.asList(
                    text(key.inner().bytes()),
                    key.address().low() == -2 && key.length() == -3 ? key.text() : "damaged")));
  }

  /** It has other bytes on both sides. */
  private static ByteView view(String text) {
    return text == null
        ? null
        : ByteView.of(("<" + text + ">>>>>>>>").getBytes(ISO_8859_1)).slice(1, text.length());
  }

  /** It also spoils the view, which must be a copy. */
  private static String text(ByteView view) {
    if (view == null) {
      return null;
    }
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < view.length(); i++) {
      text.append((char) view.getUint8(i));
      view.setUint8(i, '!');
    }
    return text.toString();
  }

  @ParameterizedTest
  @MethodSource("shapes")
  <K> void agree(Shape<K> shape) {
    Random random = new Random(1);
    Map<List<String>, Long> model = new HashMap<>();
    List<List<String>> recent = new ArrayList<>();
    try (NfTester nf = NfTester.of(Maps.class).start()) {
      for (int transaction = 0; transaction < 3000; transaction++) {
        nf.call(
            Maps.class,
            maps -> {
              for (int steps = 1 + random.nextInt(4); steps > 0; steps--) {
                recent.add(shape.parts.stream().map(part -> part.draw(random)).toList());
                int back = random.nextInt(Math.min(recent.size(), 60));
                step(
                    shape,
                    shape.map.apply(maps),
                    recent.get(recent.size() - 1 - back),
                    model,
                    random);
              }
              return 0;
            });
      }
    }
  }

  private static <K> void step(
      Shape<K> shape,
      SharedMap<K, Maps.Value> map,
      List<String> parts,
      Map<List<String>, Long> model,
      Random random) {
    K key = shape.keyOf.apply(parts.getFirst(), parts.getLast());
    List<String> kept = new ArrayList<>();
    boolean fits = true;
    for (Part part : shape.parts) {
      fits &= part.fits(parts.get(kept.size()));
      kept.add(part.kept(parts.get(kept.size())));
    }
    switch (random.nextInt(20)) {
      case 0 -> {
        Map<List<String>, Long> seen = new HashMap<>();
        List<List<String>> removed = new ArrayList<>();
        for (var cursor = map.scan(); cursor.next(); ) {
          K current = cursor.key();
          assertThat(map.get(current)).isSameAs(cursor.value());
          map.get(key);
          List<String> contents = shape.partsOf.apply(current);
          assertThat(seen.put(contents, cursor.value().number)).isNull();
          if (random.nextInt(8) == 0) {
            cursor.remove();
            removed.add(contents);
          }
        }
        assertThat(seen).isEqualTo(model);
        removed.forEach(model::remove);
      }
      case 1 -> assertThat(map.remove(key)).isEqualTo(model.remove(kept) != null);
      case 2, 3 -> assertThat(map.refresh(key)).isEqualTo(model.containsKey(kept));
      case 4, 5, 6, 7, 8 -> {
        Maps.Value value = map.get(key);
        assertThat(value == null ? null : value.number).isEqualTo(model.get(kept));
      }
      default -> {
        Maps.Value value = map.put(key);
        assertThat(value != null)
            .isEqualTo(fits && (model.containsKey(kept) || model.size() < CAPACITY));
        if (value != null) {
          assertThat(++value.number).isEqualTo(model.merge(kept, 1L, Long::sum));
        }
      }
    }
  }
}
