package dev.nfork.examples.nat;

import dev.nfork.Ip;
import dev.nfork.IpAddress;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The mappings that always exist. Immutable. */
final class StaticMappings {
  private static final Pattern FORM =
      Pattern.compile("(tcp|udp)\\s+([0-9.]+):(\\d{1,5})\\s*=\\s*([0-9.]+):(\\d{1,5})");

  record Pair(Endpoint outside, Endpoint inside) {}

  private final List<Pair> pairs;
  private final Map<Endpoint, Endpoint> insides = new HashMap<>();
  private final Map<Endpoint, Endpoint> outsides = new HashMap<>();
  private final BitSet reserved = new BitSet();

  StaticMappings(List<String> texts, PublicPorts all) {
    pairs = texts.stream().map(text -> add(text, all)).toList();
  }

  private Pair add(String text, PublicPorts all) {
    Matcher parts = FORM.matcher(text.toLowerCase(Locale.ROOT));
    if (!parts.matches()
        || Math.max(Integer.parseInt(parts.group(3)), Integer.parseInt(parts.group(5))) > 0xFFFF) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a static mapping such as 'tcp 203.0.113.1:80=10.0.0.5:8080'");
    }
    Endpoint outside = endpoint(parts, 2);
    Endpoint inside = endpoint(parts, 4);
    if (!all.isPublic(outside.address())) {
      throw new IllegalArgumentException(
          "the static mapping '" + text + "' must start with one of publicAddresses");
    }
    if (insides.put(outside, inside) != null || outsides.put(inside, outside) != null) {
      throw new IllegalArgumentException(
          "the static mapping '" + text + "' shares an end with an earlier one");
    }
    int number = all.numberOf(outside.address(), outside.port());
    if (number != PublicPorts.NONE) {
      reserved.set(number);
    }
    return new Pair(outside, inside);
  }

  private static Endpoint endpoint(Matcher parts, int group) {
    return Endpoint.of(
        IpAddress.parse(parts.group(group)).ipv4Bits(),
        Integer.parseInt(parts.group(group + 1)),
        parts.group(1).equals("tcp") ? Ip.TCP : Ip.UDP);
  }

  List<Pair> pairs() {
    return pairs;
  }

  boolean isEmpty() {
    return pairs.isEmpty();
  }

  /** How many of the numbered ports they have. */
  int reservedCount() {
    return reserved.cardinality();
  }

  boolean reserves(int number) {
    return reserved.get(number);
  }

  @Nullable Endpoint insideOf(Endpoint outside) {
    return insides.get(outside);
  }

  @Nullable Endpoint outsideOf(Endpoint inside) {
    return outsides.get(inside);
  }
}
