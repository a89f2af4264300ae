package dev.nfork.internal.dpdk;

import static dev.nfork.internal.dpdk.RssPlan.ADDRESS_TYPES;
import static dev.nfork.internal.dpdk.RssPlan.IPV4;
import static dev.nfork.internal.dpdk.RssPlan.IPV6;
import static dev.nfork.internal.dpdk.RssPlan.PORT_TYPES;
import static dev.nfork.internal.rss.RssFields.ADDRESSES;
import static dev.nfork.internal.rss.RssFields.ADDRESSES_AND_PORTS;
import static dev.nfork.internal.rss.RssFields.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.dpdk.RssPlan.Offer;
import org.junit.jupiter.api.Test;

final class RssPlanTest {
  private static final Offer EVERYTHING = new Offer(-1, 52, 512);
  private static final Offer LIKE_82599 = new Offer(IPV4 | IPV6 | PORT_TYPES, 40, 128);
  private static final Offer LIKE_X710 =
      new Offer((ADDRESS_TYPES | PORT_TYPES) & ~(IPV4 | IPV6), 52, 512);

  @Test
  void asksOnlyForWhatIsWantedAndAdvertised() {
    assertThat(RssPlan.choose(ADDRESSES, EVERYTHING, 4, 4))
        .isEqualTo(new RssPlan(ADDRESS_TYPES, 52, 512, true));
    assertThat(RssPlan.choose(ADDRESSES_AND_PORTS, LIKE_82599, 4, 4))
        .isEqualTo(new RssPlan(LIKE_82599.types(), 40, 128, true));
    assertThat(RssPlan.choose(ADDRESSES_AND_PORTS, LIKE_X710, 3, 3))
        .isEqualTo(new RssPlan(LIKE_X710.types(), 52, 512, true));
  }

  @Test
  void spreadsByAddressWhenNothingIsWanted() {
    assertThat(RssPlan.choose(NONE, LIKE_82599, 4, 4))
        .isEqualTo(new RssPlan(IPV4 | IPV6, 40, 128, false));
  }

  @Test
  void isOffWithOneQueueOrNoHash() {
    assertThat(RssPlan.choose(ADDRESSES, EVERYTHING, 1, 4)).isEqualTo(RssPlan.OFF);
    assertThat(RssPlan.choose(ADDRESSES, new Offer(0, 40, 128), 4, 4)).isEqualTo(RssPlan.OFF);
  }

  @Test
  void isNotExactWhenTheNicFallsShort() {
    assertThat(RssPlan.choose(ADDRESSES, EVERYTHING, 2, 4).exact()).isFalse();
    assertThat(RssPlan.choose(ADDRESSES, LIKE_X710, 4, 4).exact()).isFalse();
    assertThat(RssPlan.choose(ADDRESSES, new Offer(IPV4, 40, 128), 4, 4).exact()).isFalse();
    assertThat(RssPlan.choose(ADDRESSES, new Offer(-1, 16, 128), 4, 4).exact()).isFalse();
    assertThat(RssPlan.choose(ADDRESSES, new Offer(-1, 40, 64), 4, 4).exact()).isFalse();
    assertThat(RssPlan.choose(ADDRESSES, new Offer(-1, 40, 192), 4, 4).exact()).isFalse();
    assertThat(RssPlan.choose(ADDRESSES_AND_PORTS, new Offer(PORT_TYPES, 40, 128), 4, 4).exact())
        .isFalse();
  }

  @Test
  void isConfirmedOnlyByAMatchingReadBack() {
    RssPlan plan = RssPlan.choose(ADDRESSES, EVERYTHING, 4, 4);
    assertThat(plan.isConfirmedBy(IPV4 | IPV6, true, true)).isTrue();
    assertThat(plan.isConfirmedBy(IPV4 | IPV6, false, true)).isFalse();
    assertThat(plan.isConfirmedBy(IPV4 | IPV6, true, false)).isFalse();
    assertThat(plan.isConfirmedBy(IPV4, true, true)).isFalse();
    assertThat(plan.isConfirmedBy(IPV4 | IPV6 | PORT_TYPES, true, true)).isFalse();
  }
}
