package dev.nfork.runtime.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Protocol;
import dev.nfork.Setting;
import dev.nfork.testing.NfTester;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Half of each test is that it compiles, with no cast and no warning. */
final class CallTest {
  @NetworkFunction(
      name = "call-gauge",
      ports = {"lan", "wan"})
  abstract static class Gauge {
    @Setting("1")
    abstract long total();

    @Setting("2")
    abstract int size();

    @Setting("0.5")
    abstract double share();

    @Setting("true")
    abstract boolean open();

    @Setting("edge")
    abstract String label();

    @Setting("UDP")
    abstract Protocol protocol();

    @OrphanPacketHandler
    void pass(Packet packet) {
      packet.flood();
    }
  }

  @NetworkFunction(
      name = "call-front",
      ports = {"lan", "wan"})
  abstract static class Front {
    @Setting("7")
    abstract long total();

    @OrphanPacketHandler
    void pass(Packet packet) {
      packet.flood();
    }
  }

  @AutoClose private final NfTester nf = NfTester.of(Gauge.class).start();

  @Test
  void isAnArgumentOfJunitsAssertions() {
    assertEquals(1L, nf.call((Gauge it) -> it.total()));
    assertEquals(1, nf.call((Gauge it) -> it.total()));
    assertEquals(1L, nf.call(Gauge::total));
    assertEquals(2, nf.call((Gauge it) -> it.size()));
    assertEquals(0.5, nf.call((Gauge it) -> it.share()), 0.01);
    assertEquals("edge", nf.call((Gauge it) -> it.label()));
    assertEquals(Protocol.UDP, nf.call((Gauge it) -> it.protocol()));
    assertTrue(nf.call((Gauge it) -> it.open()));
    assertNull(nf.call((Gauge it) -> it.open() ? null : it.label()));
  }

  @Test
  void isAnArgumentOfAssertJsAssertions() {
    assertThat(nf.call((Gauge it) -> it.total())).isOne();
    assertThat(nf.call(Gauge::size)).isEven();
    assertThat(nf.call((Gauge it) -> it.share())).isBetween(0.4, 0.6);
    assertThat(nf.call((Gauge it) -> it.open())).isTrue();
    assertThat(nf.call((Gauge it) -> it.label())).startsWith("ed");
    assertThat(nf.call((Gauge it) -> it.protocol())).isEqualTo(Protocol.UDP);
    assertThat(nf.call((Gauge it) -> List.of(it.label()))).containsExactly("edge");
  }

  @Test
  void findsTheStageByTheLambdasParameter() {
    try (NfTester chain = NfTester.named("call-front,call-gauge").start()) {
      assertEquals(7L, chain.call((Front it) -> it.total()));
      assertEquals(1L, chain.call((Gauge it) -> it.total()));
    }
  }

  @Test
  void stillTakesTheClassAndAnUntypedLambda() {
    long total = nf.call(Gauge.class, it -> it.total());
    String label = nf.call(Gauge.class, it -> it.label());
    BiFunction<Class<Gauge>, Function<Gauge, Integer>, Integer> reference = nf::call;
    assertEquals(1, total);
    assertEquals("edge", label);
    assertEquals(2, reference.apply(Gauge.class, Gauge::size));
  }

  @Test
  void refusesMoreArguments() {
    assertThatThrownBy(() -> nf.call(Object::toString, "more"))
        .hasMessage("call takes nothing after the lambda");
  }
}
